import { closeSync, openSync, statSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import { autoWindow } from '../../core/data/result/auto-window'
import { gapsIn, marksOf } from '../../core/data/result/marks'
import type { Result } from '../../core/data/result/result'
import { suvGain, type AsSuv } from '../../core/data/result/suv-basis'
import { voxelsFrom, type Voxels } from '../../core/device/voxels'
import { withVoxels } from '../../core/formats/bytes'
import { bodyOf } from '../../core/formats/dicom-in/suv/lean-mass'
import { voxelCount, type Grid } from '../../core/geometry/grid'
import { readFloats } from '../engine/folder-store'
import { readStored } from '../settings/stored-json'
import { identityOf } from '../shared/identity'
import type { ResultInfo } from '../shared/state'
import { RESULT_FILE, type KeptResult } from './formats'
import { recordText } from './workspace'

// A finished result on disk: result.json, and the float32 voxels of each map in a file of their own.

const goneOrDamaged = (path: string) => new InputError(`The file ${path} is gone or damaged. Run the job again.`)

const voxelFile = (folder: string, map: number) => join(folder, `map-${map}.f32`)

function readVoxels(path: string, first: number, count: number): Float32Array<ArrayBuffer> {
  const values = new Float32Array(count)
  let handle
  try {
    if (readFloats((handle = openSync(path, 'r')), first, values)) return values
  } catch {
    // The cure is the same, whatever the cause.
  } finally {
    if (handle !== undefined) closeSync(handle)
  }
  throw goneOrDamaged(path)
}

/** A larger map is read from its file as it is used. */
const MAX_LOADED = 2 ** 25

function voxelsIn(path: string, length: number, maxLoaded: number): Voxels {
  if (length <= maxLoaded) return readVoxels(path, 0, length)
  readVoxels(path, length - 1, 1)
  return voxelsFrom(length, (first, count) => readVoxels(path, first, count))
}

function describe({ maps, report, derivation, origin }: Result): ResultInfo {
  const { device, settings, cost, seconds, warnings } = report
  const { PatientName = '', PatientID = '', FrameOfReferenceUID } = origin?.attributes ?? {}
  const { patient, study } = identityOf(origin?.attributes)
  return {
    maps: maps.map(({ values, ...map }) => ({ ...map, range: autoWindow(values) })),
    ...{ derivation, device, settings, cost, seconds, warnings },
    corrections: Object.values(report.corrections ?? {}).map(({ summary }) => summary),
    scatter: report.scatter,
    simulated: origin?.simulated ?? false,
    patient: { name: String(PatientName), id: String(PatientID) },
    identity: { patient, study },
    marks: marksOf(origin),
    gaps: gapsIn(maps[0], origin?.marks),
    suv: maps[0].unit === 'SUV' ? origin?.suv : maps[0].asSuv?.basis,
    body: maps[0].quantity.kind === 'activity' ? bodyOf(origin?.attributes) : undefined,
    frameOfReference: FrameOfReferenceUID ? String(FrameOfReferenceUID) : undefined,
    tomosynthesis: report.geometry?.type === 'tomosynthesis' || undefined,
  }
}

export async function keepResult(result: Result, folder: string): Promise<ResultInfo> {
  const kept = { ...result, maps: result.maps.map(({ values, ...map }) => map) }
  try {
    await mkdir(folder)
    for (const [index, { values }] of result.maps.entries())
      await writeFile(voxelFile(folder, index), withVoxels([], values))
    await writeFile(join(folder, RESULT_FILE.name), recordText(RESULT_FILE, kept))
  } catch (error) {
    throw new InputError(`The result could not be kept in ${folder}: ${messageOf(error)}`, { cause: error })
  }
  return describe(result)
}

export function loadResult(folder: string, maxLoaded = MAX_LOADED): Result {
  const kept = readStored<KeptResult | undefined>({ ...RESULT_FILE, empty: undefined }, folder)
  if (!kept) throw goneOrDamaged(join(folder, RESULT_FILE.name))
  const maps = kept.maps.map((map, index) => ({
    ...map,
    values: voxelsIn(voxelFile(folder, index), voxelCount(map.grid), maxLoaded),
  }))
  return { ...kept, maps }
}

/** The study that a kept result starts if it names none, which those made from it join. */
export const studyOf = ({ study }: Result, folder: string): NonNullable<Result['study']> =>
  study ?? { seed: folder, moment: statSync(folder).mtimeMs }

/** A slice across z. */
const readSlice = (folder: string, map: number, { size: [nx, ny] }: Grid, slice: number) =>
  readVoxels(voxelFile(folder, map), slice * nx * ny, nx * ny)

/** Slices across z, in the order given. Each is read when the one before has been taken. */
export function streamSlices(folder: string, map: number, grid: Grid, slices: readonly number[], asSuv?: AsSuv) {
  function read(slice: number) {
    const [values, gain] = [readSlice(folder, map, grid, slice), asSuv && suvGain(asSuv, slice)]
    return new Uint8Array((gain ? values.map((value) => value * gain) : values).buffer)
  }
  // Once the body has begun, a file that is gone or cut short could no longer be explained.
  readVoxels(voxelFile(folder, map), voxelCount(grid) - 1, 1)
  let next = 0
  return new ReadableStream<Uint8Array>({
    pull: (stream) => (next < slices.length ? stream.enqueue(read(slices[next++])) : stream.close()),
  })
}
