import { mkdir, open, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { autoWindow } from '../../core/result/auto-window'
import { InputError, messageOf } from '../../core/errors'
import { voxelCount, type Grid } from '../../core/geometry/grid'
import type { Result, ResultMap } from '../../core/result/result'
import type { ResultInfo } from './state'

// A finished result on disk: result.json, and the float32 voxels of each map in a file of their own.

const FORMAT = 'sinoptic-kept-result/1'

type Kept = Omit<Result, 'maps'> & { readonly format: string; readonly maps: readonly Omit<ResultMap, 'values'>[] }

const voxelFile = (folder: string, map: number) => join(folder, `map-${map}.f32`)

/** Node limits the size of one read or write. */
function* piecesOf(values: Float32Array): Generator<Uint8Array> {
  for (let at = 0; at < values.byteLength; at += 2 ** 26) {
    yield new Uint8Array(values.buffer, values.byteOffset + at, Math.min(2 ** 26, values.byteLength - at))
  }
}

async function readVoxels(path: string, first: number, count: number): Promise<Float32Array<ArrayBuffer>> {
  const gone = () => new InputError(`The file ${path} is gone or damaged. Run the job again.`)
  const values = new Float32Array(count)
  const file = await open(path).catch(() => Promise.reject(gone()))
  try {
    for (const piece of piecesOf(values)) {
      const { bytesRead } = await file.read(piece, 0, piece.length, 4 * first + piece.byteOffset)
      if (bytesRead < piece.length) throw gone()
    }
  } finally {
    await file.close()
  }
  return values
}

function describe({ maps, report, derivation, origin }: Result): ResultInfo {
  const { device, settings, cost, seconds, warnings } = report
  const { PatientName = '', PatientID = '', FrameOfReferenceUID } = origin?.attributes ?? {}
  return {
    maps: maps.map(({ values, ...map }) => ({ ...map, range: autoWindow(values) })),
    ...{ derivation, device, settings, cost, seconds, warnings },
    simulated: origin?.simulated ?? false,
    patient: { name: String(PatientName), id: String(PatientID) },
    frameOfReference: FrameOfReferenceUID ? String(FrameOfReferenceUID) : undefined,
    tomosynthesis: report.geometry?.type === 'tomosynthesis' || undefined,
  }
}

export async function keepResult(result: Result, folder: string): Promise<ResultInfo> {
  const kept = { format: FORMAT, ...result, maps: result.maps.map((map) => ({ ...map, values: undefined })) }
  try {
    await mkdir(folder)
    for (const [index, { values }] of result.maps.entries()) await writeFile(voxelFile(folder, index), piecesOf(values))
    await writeFile(join(folder, 'result.json'), JSON.stringify(kept))
  } catch (error) {
    throw new InputError(`The result could not be kept in ${folder}: ${messageOf(error)}`, { cause: error })
  }
  return describe(result)
}

export async function loadResult(folder: string): Promise<Result> {
  const { format, ...kept } = JSON.parse(await readFile(join(folder, 'result.json'), 'utf8')) as Kept
  if (format !== FORMAT) throw new InputError(`${folder} was written by another version of Sinoptic.`)
  const maps = kept.maps.map(async (map, index) => ({
    ...map,
    values: await readVoxels(voxelFile(folder, index), 0, voxelCount(map.grid)),
  }))
  return { ...kept, maps: await Promise.all(maps) }
}

/** A slice across z. */
export const readSlice = (folder: string, map: number, { size: [nx, ny] }: Grid, slice: number) =>
  readVoxels(voxelFile(folder, map), slice * nx * ny, nx * ny)

/** Slices across z, in the order given. Each is read when the one before has been taken. */
export async function streamSlices(folder: string, map: number, grid: Grid, slices: readonly number[]) {
  const read = async (slice: number) => new Uint8Array((await readSlice(folder, map, grid, slice)).buffer)
  // Once the body has begun, a file that is gone or cut short could no longer be explained.
  await readVoxels(voxelFile(folder, map), voxelCount(grid) - 1, 1)
  let next = 0
  return new ReadableStream<Uint8Array>({
    pull: async (stream) => (next < slices.length ? stream.enqueue(await read(slices[next++])) : stream.close()),
  })
}
