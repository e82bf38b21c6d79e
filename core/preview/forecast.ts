import { lengthOf, type Shape } from '../device/backend'
import type { Device } from '../device/device'
import { voxelCount, type Grid } from '../geometry/grid'
import { VIEW, VIEW_STRIDE, viewCount, type ProjectionPlan } from '../geometry/projection-plan'
import { sum } from '../numbers'
import type { LinePlan } from '../pet/line-plan'
import { bytesOf, type Direction, type LineDirection, type Meter } from './meter'

export interface Forecast {
  readonly seconds: number
  /** The device's arrays, and all that the job holds. */
  readonly arrayBytes: number
  readonly bytes: number
}

/** The whole job, of which a preview ran a part. */
export interface Extent {
  readonly grid: Grid
  /** How many times finer than the preview's its voxels are, across a slice. */
  readonly finer: number
  /** The detector rows that it uses, and the columns that each has. */
  readonly rows: number
  readonly columns: number
  /** It is done this many times over, slab by slab. */
  readonly slabs: number
  /** To read all of its data. */
  readonly readingSeconds: number
  /** For PET: a few of its views on its grid, and the size of the sinograms that it holds beside the device's. */
  readonly lines?: LinePlan
  readonly hostBytes?: number
}

/** A trial is cut down to this, which is enough to fill vectors and threads as the whole job does. */
const TRIAL = { side: 384, slices: 32, views: 16 }

export const PROCESS_BYTES = 150e6
const PROCESS_SECONDS = 0.4
/** To fetch a finished voxel from the device and save it. */
const SECONDS_TO_KEEP = 2e-8

async function bestOfTwo(device: Device, call: () => void): Promise<number> {
  let best = Infinity
  for (let run = 0; run < 2; run++) {
    const started = performance.now()
    call()
    await device.backend.finish()
    best = Math.min(best, (performance.now() - started) / 1000)
  }
  return best
}

/** Most changes of a setting leave the trial as it was, and it would take as long as a quick preview. */
const paces = new WeakMap<Device, Map<string, number>>()

/** Seconds for each voxel and view of a projector call, on a piece of the whole job. */
async function pace(device: Device, direction: Direction, seen: ProjectionPlan, { grid, rows }: Extent) {
  const [nx, ny, nz] = grid.size.map((count, axis) => Math.min(count, axis < 2 ? TRIAL.side : TRIAL.slices))
  const trialRows = Math.ceil((rows * nz) / grid.size[2])
  const views = seen.views.slice(0, TRIAL.views * VIEW_STRIDE)
  for (let at = 0; at < views.length; at += VIEW_STRIDE) {
    views[at + VIEW.rowCentre] = (trialRows - 1) / 2
    views[at + VIEW.sourceZ] = 0
  }
  const radius = (Math.max(nx, ny) * grid.voxel[0]) / 2
  const plan: ProjectionPlan = { ...seen, grid: { ...grid, size: [nx, ny, nz] }, rows: trialRows, views, radius }
  const known = paces.get(device) ?? new Map<string, number>()
  paces.set(device, known)
  const key = JSON.stringify([direction, plan])
  if (!known.has(key)) known.set(key, await trial(device, direction, plan))
  return known.get(key)!
}

async function trial(device: Device, direction: Direction, plan: ProjectionPlan) {
  const projector = device.projector(plan)
  using volume = device.filled(projector.volumeShape, 1)
  using rays = device.filled(projector.projectionShape, 1)
  const calls = {
    forward: () => projector.forward(volume, rays),
    back: () => projector.back(rays, volume),
    backFiltered: () => projector.backFiltered(rays, 1, volume),
  }
  return (await bestOfTwo(device, calls[direction])) / (voxelCount(plan.grid) * viewCount(plan))
}

/** Seconds for each view of a PET projector call. */
async function linePace(device: Device, direction: LineDirection, plan: LinePlan) {
  using volume = device.filled(plan.volume, 1)
  using sinogram = device.filled(plan.sinogram, 1)
  const [from, into] = direction === 'forwardLines' ? [volume, sinogram] : [sinogram, volume]
  return (await bestOfTwo(device, () => device.backend[direction](plan, from.id, into.id))) / plan.sinogram[0]
}

/**
 * Scales a preview up to the whole job: its arrays and formulas by their sizes, and its projections by a short trial on
 * the device that will do them. `share` of the preview has run, in `seconds`.
 */
export async function forecastFrom(
  meter: Meter,
  { share, seconds, maps }: { share: number; seconds: number; maps: number },
  extent: Extent,
  { cpu, chosen }: { cpu: Device; chosen: Device },
): Promise<Forecast> {
  const slices = [
    ...[...meter.projections.values()].map(({ plan }) => plan.grid.size),
    ...[...meter.lines.values()].map(({ plan: { volume } }) => [volume[1], volume[0]]),
  ]
  const isVolume = ([y, x]: Shape) => slices.some(([nx, ny]) => nx === x && ny === y)
  const growth = (shape: Shape) => {
    if (shape[1] * shape[2] === 1) return 1
    if (isVolume(shape) || slices.length === 0) return Math.max((extent.finer ** 2 * extent.grid.size[2]) / shape[2], 1)
    return Math.max((extent.rows * Math.min(shape[1] / extent.columns, 1)) / shape[2], 1)
  }
  const uses = [...meter.shapes.values()]

  const projecting = { cpu: 0, chosen: 0 }
  for (const [direction, { views, plan }] of meter.projections) {
    const shape: Shape = [plan.grid.size[1], plan.grid.size[0], plan.grid.size[2]]
    const updates = views * lengthOf(shape) * growth(shape)
    const onCpu = await pace(cpu, direction, plan, extent)
    projecting.cpu += updates * onCpu
    projecting.chosen += updates * (chosen === cpu ? onCpu : await pace(chosen, direction, plan, extent))
  }
  for (const [direction, { views }] of meter.lines) {
    const onCpu = await linePace(cpu, direction, extent.lines!)
    projecting.cpu += views * onCpu
    projecting.chosen += views * (chosen === cpu ? onCpu : await linePace(chosen, direction, extent.lines!))
  }
  const onCpu = projecting.cpu + sum(uses.map((use) => use.seconds * growth(use.shape)))
  const computing = onCpu * (projecting.cpu > 0 ? projecting.chosen / projecting.cpu : 1)
  const kept = maps * voxelCount(extent.grid) * extent.slabs
  const arrayBytes = sum(uses.map((use) => bytesOf(use) * growth(use.shape)))
  const onHost = Math.max(seconds - meter.seconds, 0)
  const besides = PROCESS_SECONDS + extent.readingSeconds + SECONDS_TO_KEEP * kept
  return {
    seconds: extent.slabs * (computing / share + onHost) + besides,
    arrayBytes,
    bytes: PROCESS_BYTES + arrayBytes + (extent.hostBytes ?? 0) + 8 * kept,
  }
}
