import type { Problem } from '../../data/problem'
import type { Channel } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { planChunks } from '../../device/chunks'
import { downloadView } from '../../device/layout'
import { posesOf } from '../../geometry/geometry'
import { planProjection } from '../../geometry/projection-plan'
import { withReplaced } from '../correction'

/** Pixels projected at a time. */
const BATCH_PIXELS = 2 ** 22
/** Added to data and prior before they are divided, so that air over air is 1. */
const AIR = 0.05

/** The pixels of one view whose rays cross metal, in order, and what they read without it. */
interface Patch {
  readonly pixels: Int32Array
  readonly values: Float32Array
}

/** Across each run of a row's trace, the ratio of data to prior is taken to change evenly. */
function patchOf(data: Float32Array, trace: Float32Array, prior: Float32Array | undefined, columns: number): Patch {
  const [pixels, values]: number[][] = [[], []]
  const base = (at: number) => (prior ? Math.max(prior[at], 0) : 0) + AIR
  for (let start = 0; start < data.length; start += columns) {
    /** Two pixels beside the run, where there are two: one alone would carry its noise across as a streak. */
    const ratioFrom = (at: number, step: number) => {
      const clear = [at, at + step].filter((other) => other >= start && other < start + columns && !(trace[other] > 0))
      return (
        clear.reduce((total, other) => total + data[other] + AIR, 0) /
        clear.reduce((total, other) => total + base(other), 0)
      )
    }
    for (let from = start; from < start + columns; from++) {
      if (!(trace[from] > 0)) continue
      let to = from
      while (to < start + columns && trace[to] > 0) to++
      const ends = [ratioFrom(from - 1, -1), ratioFrom(to, 1)].filter(Number.isFinite)
      const [left = 1, right = left] = ends
      for (let at = from; at < to; at++) {
        pixels.push(at)
        values.push(base(at) * (left + ((right - left) * (at - from + 1.5)) / (to - from + 2)) - AIR)
      }
      from = to
    }
  }
  return { pixels: Int32Array.from(pixels), values: Float32Array.from(values) }
}

/** The channel with the rays through `mask` filled in, along the shape of the rays through `prior` if there is one. */
export async function inpainted(
  { device, scan: { geometry }, grid, radius }: Problem,
  channel: Channel,
  mask: DeviceArray,
  prior?: DeviceArray,
): Promise<Channel> {
  const poses = posesOf(geometry, channel.angles)
  const patches: Patch[] = []
  for (const { first, count } of planChunks(poses.length, BATCH_PIXELS / (geometry.rows * geometry.columns))) {
    const projector = device.projector(planProjection(geometry, poses.slice(first, first + count), grid, radius))
    using traces = projector.forward(mask)
    // A ray that only brushes a corner of the mask is no worse than its neighbours.
    device.update(traces, (x) => x.traces.above(x.least), { traces, least: 0.1 * grid.voxel[0] })
    using priors = prior && projector.forward(prior)
    for (let index = 0; index < count; index++) {
      const [data, trace] = [await channel.lineIntegrals(first + index), await downloadView(traces, index)]
      patches.push(patchOf(data, trace, priors && (await downloadView(priors, index)), geometry.columns))
    }
  }
  const fill = (values: Float32Array, view: number) =>
    patches[view].pixels.forEach((at, k) => (values[at] = patches[view].values[k]))
  return withReplaced(channel, fill, { all: true })
}
