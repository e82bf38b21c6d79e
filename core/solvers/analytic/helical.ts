import { clamp, range } from '../../base/numbers'
import type { Problem, Steps } from '../../data/problem'
import type { Projections } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import type { Traced } from '../../device/bind'
import { planChunks, type Chunk } from '../../device/chunks'
import { volumeShape } from '../../device/device'
import { total, type Value } from '../../device/formula/value'
import { pixelAtAxis } from '../../geometry/geometry'
import { helixPlanner } from './helix-planner'
import { ParallelViews } from './parallel-views'
import { rampTaps, type RampFilter } from './ramp'
import { rebinner, sharpened } from './rebin'

/** The views of a direction share most of their back projection, so this many bytes of them may wait for each other. */
const MAX_WAITING = 2 ** 30
/** Of a job's memory, they take at most this share. */
const WAITING_SHARE = 0.25
/** Pixels in one pass of a batch of directions. */
const BATCH_PIXELS = 2 ** 21

/** A box of rows with partial ends. With linear interpolation after it, it is as wide as `width` rows are in FDK. */
function averageOfRows(width: number): (inputs: Traced<{ views: DeviceArray }>) => Value {
  const [whole, variance] = [Math.floor((width - 1) / 2), (width ** 2 - 1) / 12]
  const end = ((2 * whole + 1) * (variance - (whole * (whole + 1)) / 3)) / (2 * ((whole + 1) ** 2 - variance))
  return ({ views }) => {
    const pair = (apart: number) => views.neighbour([0, 0, -apart]).plus(views.neighbour([0, 0, apart]))
    const terms = [views, ...range(whole).map((index) => pair(index + 1)), pair(whole + 1).times(end)]
    return total(terms).times(1 / (2 * whole + 1 + 2 * end))
  }
}

/**
 * Weighted FBP (Stierstorfer and others, 2004). The rays are rebinned to parallel views p, each filtered once:
 *
 *     x = Σ over directions of  Σ W (h * (cos κ p)) / Σ W
 *
 * The inner sums are over the half turns that see a voxel from that direction. W falls towards the detector's first and
 * last rows, whose rays slope most, κ is the cone angle, and h is the windowed ramp.
 */
export async function* helicalBackProjection(
  problem: Problem,
  channel: Projections,
  filter: RampFilter,
): Steps<DeviceArray> {
  const { device, scan, grid, truncated = false } = problem
  const { rows } = scan.geometry
  const parallel = new ParallelViews(scan.geometry, channel.angles, truncated)
  const { columns, directions, count } = parallel
  const rebinned = rebinner(parallel, channel, truncated)
  const planOf = helixPlanner(problem, parallel, channel.angles)
  const taps = sharpened(rampTaps(columns + 2, filter))
  const rowWidth = Math.min(grid.voxel[2] / pixelAtAxis(scan.geometry)[1], rows)
  const image = device.zeros(volumeShape(grid))

  function project(views: DeviceArray, batch: Chunk, passes: Chunk): void {
    const plan = planOf(batch, passes)
    if (plan.slices[0] >= plan.slices[1]) return
    using averaged = rowWidth > 1.001 ? device.map(averageOfRows(rowWidth), { views }) : undefined
    device.filterColumns(averaged ?? views, taps)
    device.backend.backHelical(plan, (averaged ?? views).id, image.id)
  }

  const pixels = columns * rows
  const room = Math.min(MAX_WAITING, WAITING_SHARE * (device.budget?.arrayBytes ?? Infinity))
  const batches = planChunks(directions, clamp(BATCH_PIXELS / pixels, 4, 64))
  for (const passes of planChunks(Math.ceil(count / directions), 1 + room / (4 * pixels * directions))) {
    // The helix ends within its last pass, so later directions may have one view fewer.
    const viewsOf = (direction: number) =>
      clamp(Math.ceil((count - direction) / directions) - passes.first, 0, passes.count)
    const waiting = new Map<Chunk, DeviceArray>()
    for (const pass of range(passes.count)) {
      for (const batch of batches.filter(({ first }) => pass < viewsOf(first))) {
        const starts = [0]
        for (const index of range(batch.count)) starts.push(starts[index] + viewsOf(batch.first + index))
        const views = waiting.get(batch) ?? device.zeros([starts[batch.count], columns, rows])
        waiting.set(batch, views)
        const first = (passes.first + pass) * directions + batch.first
        const done = Math.min(first + batch.count, count)
        for (let view = first; view < done; view++)
          views.write(await rebinned(view), (starts[view - first] + pass) * pixels)
        if (pass === viewsOf(batch.first) - 1) {
          project(views, batch, passes)
          views[Symbol.dispose]()
        }
        // Back projection is about half of the work, and falls in the last pass.
        const last = Math.min((passes.first + passes.count) * directions, count)
        const projected = passes.first * directions + Math.max(done - last + directions, 0) * passes.count
        yield { done: (done + Math.min(projected, last)) / 2, total: count }
      }
    }
  }
  return image
}
