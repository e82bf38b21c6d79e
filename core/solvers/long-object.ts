import { clamp, extremes, range, spread, sum } from '../base/numbers'
import type { Problem } from '../data/problem'
import { repeatedRows } from '../data/scan/repeated-rows'
import type { Projections, Scan } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { voxelIndex } from '../device/formula/inputs'
import { select } from '../device/formula/value'
import { isLimitedArc } from '../geometry/coverage'
import { divergence, heightsSeen, reachOf } from '../geometry/field-of-view'
import { pixelAtAxis } from '../geometry/geometry'
import { firstVoxel } from '../geometry/grid'
import { isHelical } from '../geometry/helix'

// The outermost rays cross slices that few views see. FBP leaves those nearly empty, and an iterative method would
// then put their attenuation into the last slices that are seen well.

/** Whether the first or the last row holds at least half as much of the object as the fullest. */
export async function isLongerThanCone({ geometry: { type, rows, columns }, channels: [channel] }: Scan) {
  if (type !== 'cone' || rows === 1 || isLimitedArc(channel.angles)) return false
  for (const view of spread(channel.angles.length, 5)) {
    const values = await channel.lineIntegrals(view)
    const loads = range(rows).map((row) => sum(values.subarray(row * columns, (row + 1) * columns)))
    if (Math.max(loads[0], loads[rows - 1]) > Math.max(...loads, 0) / 2) return true
  }
  return false
}

/** For a cone beam on a circle: a detector tall enough to see the whole grid, whose outermost rows are repeated. */
export function withRowsRepeated(problem: Problem, channel: Projections): { problem: Problem; channel: Projections } {
  const { scan, grid, radius } = problem
  const { geometry } = scan
  const { rows, centre } = geometry
  if (geometry.type !== 'cone' || rows === 1 || isHelical(geometry) || isLimitedArc(channel.angles))
    return { problem, channel }
  const needed = divergence(geometry, Math.min(radius, reachOf(grid))).flatMap((factor) =>
    [-0.5, 0.5].map((side) => {
      const height = grid.centre[2] + side * grid.size[2] * grid.voxel[2] - geometry.startZ
      return centre[1] - height / factor / pixelAtAxis(geometry)[1]
    }),
  )
  const [first, last] = extremes(needed)
  const [before, after] = [-first, last - rows + 1].map((count) => clamp(Math.ceil(count), 0, rows))
  const { taller, repeat } = repeatedRows(geometry, before, after)
  return { problem: { ...problem, scan: { ...scan, geometry: taller } }, channel: repeat(channel) }
}

/** For a helix: the slices past the last that is seen on the axis repeat it. It takes over `image`. */
export function withSlicesRepeated({ device, scan: { geometry }, grid }: Problem, views: number, image: DeviceArray) {
  if (!isHelical(geometry)) return image
  const [low, high] = heightsSeen(geometry, views, [0, geometry.rows - 1], 0).map(
    (z) => (z - firstVoxel(grid)[2]) / grid.voxel[2],
  )
  const [first, last] = [Math.ceil(low + 0.5), Math.floor(high - 0.5)]
  if (Math.max(first, 0) > Math.min(last, grid.size[2] - 1)) return image
  // A formula reads only at fixed offsets, so each pass doubles the slices that are filled.
  for (let step = 1; step <= Math.max(first, grid.size[2] - 1 - last); step *= 2) {
    using before = image
    image = device.map(
      (x) => {
        const [above, below] = [step, -step].map((offset) => x.before.neighbour([0, 0, offset]))
        return select(voxelIndex.z().atMost(x.from), above, select(voxelIndex.z().atLeast(x.to), below, x.before))
      },
      { before, from: first - step, to: last + step },
    )
  }
  return image
}
