import { degrees, range } from '../../base/numbers'
import { eventProjector } from '../../costs/pet/system'
import type { Device } from '../../device/device'
import { voxelCount, type Grid } from '../../geometry/grid'
import type { EventPlan } from '../../geometry/pet/event-plan'
import type { LinePlan } from '../../geometry/pet/line-plan'
import { VIEW, VIEW_STRIDE, viewCount, viewsAt, type ProjectionPlan } from '../../geometry/projection-plan'
import { openModel } from '../../methods/denoise/model'
import { overTiles } from '../../methods/denoise/tiles'
import { batchesByQuarterTurns } from '../../solvers/analytic/view-batches'
import type { Direction, LineDirection } from './meter'

// Short timed runs of the whole job's heaviest steps, which a preview of one slice does at another pace.

/** A trial is cut down to this, which is enough to fill vectors and threads as the whole job does. */
const TRIAL = { side: 384, slices: 32, views: 16 }

async function bestOfTwo(call: () => Promise<void>): Promise<number> {
  let best = Infinity
  for (let run = 0; run < 2; run++) {
    const started = performance.now()
    await call()
    best = Math.min(best, (performance.now() - started) / 1000)
  }
  return best
}

const timeOn = (device: Device, call: () => void) => bestOfTwo(() => (call(), device.backend.finish()))

/** Most changes of a setting leave a trial as it was, and it would take as long as a quick preview. */
async function recalled(known: Map<string, number>, about: unknown, measure: () => Promise<number>): Promise<number> {
  const key = JSON.stringify(about)
  if (!known.has(key)) known.set(key, await measure())
  return known.get(key)!
}

const paces = new WeakMap<Device, Map<string, number>>()

/** A few of a plan's views, each with its partners a quarter turn away, without which the CPU is slower than in the job. */
function trialViews(plan: ProjectionPlan): Float32Array {
  const all = range(viewCount(plan)).map((view) => viewsAt(plan, view))
  // Rounded, since float32 blurs the angles.
  const angles = all.map((view) => Math.round(128 * degrees(Math.atan2(view[VIEW.acrossY], view[VIEW.acrossX]))) / 128)
  return Float32Array.from(batchesByQuarterTurns(angles, TRIAL.views)[0].flatMap((view) => [...all[view]]))
}

/** Seconds for each voxel and view of a projector call, on a piece of the whole job. */
export async function pace(
  device: Device,
  direction: Direction,
  seen: ProjectionPlan,
  { grid, rows }: { grid: Grid; rows: number },
) {
  const [nx, ny, nz] = grid.size.map((count, axis) => Math.min(count, axis < 2 ? TRIAL.side : TRIAL.slices))
  const trialRows = Math.ceil((rows * nz) / grid.size[2])
  const views = trialViews(seen)
  for (let at = 0; at < views.length; at += VIEW_STRIDE) {
    views[at + VIEW.rowCentre] = (trialRows - 1) / 2
    views[at + VIEW.sourceZ] = 0
  }
  const radius = (Math.max(nx, ny) * grid.voxel[0]) / 2
  const plan: ProjectionPlan = { ...seen, grid: { ...grid, size: [nx, ny, nz] }, rows: trialRows, views, radius }
  const known = paces.get(device) ?? new Map<string, number>()
  paces.set(device, known)
  return recalled(known, [direction, plan], () => trial(device, direction, plan))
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
  return (await timeOn(device, calls[direction])) / (voxelCount(plan.grid) * viewCount(plan))
}

/** Seconds for each view of a PET projector call. */
export async function linePace(device: Device, direction: LineDirection, plan: LinePlan) {
  using volume = device.filled(plan.volume, 1)
  using sinogram = device.filled(plan.sinogram, 1)
  const [from, into] = direction === 'forwardLines' ? [volume, sinogram] : [sinogram, volume]
  return (await timeOn(device, () => device.backend[direction](plan, from.id, into.id))) / plan.sinogram[0]
}

/** To read an event, sort it and look up its corrections, which comes before its forward projection. */
const SECONDS_TO_PREPARE = 2e-7

/** Seconds for each event of a list-mode projection. */
export async function eventPace(device: Device, direction: LineDirection, plan: EventPlan) {
  const projector = eventProjector(device, plan)
  using volume = device.filled(projector.volumeShape, 1)
  using values = device.filled(projector.projectionShape, 1)
  const forward = direction === 'forwardLines'
  const seconds = await timeOn(device, () =>
    forward ? projector.forward(volume, values) : projector.back(values, volume),
  )
  return seconds / plan.bins.length + (forward ? SECONDS_TO_PREPARE : 0)
}

const denoisingPaces = new Map<string, number>()

/** Seconds for each voxel that a model denoises. Without a `path` it is the one that Sinoptic ships. */
export async function denoisingPace(path: string | undefined, grid: Grid): Promise<number> {
  const [nx, ny] = grid.size.map((count) => Math.min(count, TRIAL.side))
  return recalled(denoisingPaces, [path, nx, ny], async () => {
    using model = await openModel(path)
    const depth = model.fixedSize[2] ?? Math.min(grid.size[2], TRIAL.slices)
    const values = new Float32Array(nx * ny * depth)
    const denoise = async () => {
      const tiles = overTiles(model, values, [nx, ny, depth])
      while (!(await tiles.next()).done);
    }
    return (await bestOfTwo(denoise)) / values.length
  })
}
