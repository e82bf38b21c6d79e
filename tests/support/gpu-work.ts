import { setImmediate } from 'node:timers/promises'
import type { Recipe } from '../../core/data/job'
import { builtInSimulation } from '../../core/data/phantoms/built-in'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { reconstructPet } from '../../core/engine/pet/reconstruct'
import { reconstruct } from '../../core/engine/reconstruct'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { openNodeGpu } from '../../electron/engine/node-gpu'
import { Tally } from '../../native-gpu/webgpu/tally'

export const SUBSETS = 4

/** A simulated view is made each time that it is read, which would outweigh the work on it. */
function kept(read: (view: number) => Promise<Float32Array>) {
  const views: Promise<Float32Array>[] = []
  return async (view: number) => (await (views[view] ??= read(view))).slice()
}

/** A built-in phantom on a detector of other pixels, and in other views. */
export function smallScan(name: string, columns: number, rows: number, angles: readonly number[]): Scan {
  const usual = builtInSimulation(name)
  const pitch = (usual.geometry.pixelSize[0] * usual.geometry.columns) / columns
  const centre = [(columns - 1) / 2, (rows - 1) / 2] as const
  const geometry = { ...usual.geometry, columns, rows, pixelSize: [pitch, pitch] as const, centre }
  const scan = simulateScan({ ...usual, blurred: false, geometry, angles })
  const channels = scan.channels.map((one) => ({
    ...one,
    counts: kept(one.counts),
    lineIntegrals: kept(one.lineIntegrals),
  }))
  return { ...scan, channels }
}

/** A body with a hot sphere, in `edge` bins and views, and a quarter as many rings. */
export function smallPetScan(edge: number) {
  const rings = edge / 4
  return simulatePet({
    name: 'Body',
    scanner: {
      ...{ name: 'Ring', rings, crystals: 2 * edge, radius: 300, ringSpacing: 160 / rings, viewOffset: 0 },
      ...{ views: edge, bins: edge - 1, segments: segmentsOfSpan(rings, 3, Math.min(rings - 3, 10)) },
    },
    activity: [
      { centre: [0, 0, 0], radii: [150, 110, 1e4], value: 1 },
      { centre: [50, -30, 10], radii: [40, 40, 40], value: 3 },
    ],
    randoms: 0.5,
  })
}

/** The main methods on simulated scans, each as a job for any device. `edge` is a multiple of 16. */
export function mainMethods(edge: number, iterations: number) {
  const [head, body] = [smallScan('head', edge, edge / 2, evenAngles(2 * edge)), smallPetScan(edge)]
  const ct = (recipe: Recipe, device: Device) => reconstruct(head, recipe, device)
  const pet = (recipe: Recipe, device: Device) => reconstructPet(body, recipe, device)
  const settings = { iterations, subsets: SUBSETS }
  return {
    fbp: (device: Device) => ct({ method: 'fbp' }, device),
    sirt: (device: Device) => ct({ method: 'sirt', settings }, device),
    pwls: (device: Device) => ct({ method: 'pwls', settings }, device),
    cgls: (device: Device) => ct({ method: 'cgls', settings: { iterations } }, device),
    'osc-tv': (device: Device) => ct({ method: 'osc-tv', settings }, device),
    'osc-tv-poly': (device: Device) => ct({ method: 'osc-tv-poly', settings }, device),
    osem: (device: Device) => pet({ method: 'osem', settings }, device),
    'osem, resolution model': (device: Device) =>
      pet({ method: 'osem', settings: { ...settings, resolution: 8 } }, device),
    bsrem: (device: Device) => pet({ method: 'bsrem', settings }, device),
  }
}

/** Any adapter, with its tally. Each answer waits until the host has nothing else to do, so speed changes no count. */
export async function openCounted() {
  const tally = new Tally()
  let turn: Promise<unknown> = Promise.resolve()
  const waitFor = <T>(work: Promise<T>) =>
    (turn = Promise.allSettled([turn, work]).then(() => setImmediate())).then(() => work)
  return { tally, backend: await openNodeGpu({ allowSoftware: true, tally, waitFor }) }
}

/** The counts of a job's last iteration, or of all of it if it has none. `tally` is that of its device. */
export async function countsOf(job: AsyncIterable<{ cost: readonly number[] }>, tally: Tally): Promise<Tally> {
  const ends = [{ ...tally }]
  for await (const { cost } of job) if (cost.length === ends.length) ends.push({ ...tally })
  const [before, after] = ends.length > 1 ? ends.slice(-2) : [ends[0], tally]
  const counts = new Tally()
  for (const key of Object.keys(counts) as (keyof Tally)[]) counts[key] = after[key] - before[key]
  return counts
}
