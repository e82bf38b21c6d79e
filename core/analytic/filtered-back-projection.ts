import type { DeviceArray } from '../device/array'
import { planChunks } from '../device/chunks'
import { volumeShape } from '../device/device'
import { pixelAtAxis, posesOf, type Geometry } from '../geometry/geometry'
import type { Grid } from '../geometry/grid'
import { isHelical } from '../geometry/helix'
import type { Problem, Steps } from '../methods/method'
import { range } from '../numbers'
import type { Channel } from '../scan/scan'
import { viewFilter } from './filter-views'
import { helicalBackProjection } from './helical'
import type { RampFilter } from './ramp'
import { circleShares } from './redundancy'

/** Detail finer than the voxels would only alias. */
export const naturalCutoff = (geometry: Geometry, { voxel }: Grid): number =>
  Math.min(pixelAtAxis(geometry)[0] / Math.min(voxel[0], voxel[1]), 1)

/** FBP, and FDK for a cone beam, in 1/mm. */
export async function* filteredBackProjection(
  problem: Problem,
  channel: Pick<Channel, 'angles' | 'lineIntegrals'>,
  filter: RampFilter,
): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  const { geometry } = scan
  if (isHelical(geometry)) return yield* helicalBackProjection(problem, channel, filter)
  const { angles, lineIntegrals } = channel
  const poses = posesOf(geometry, angles)
  const { add, batchViews } = viewFilter(problem, angles, filter)
  const image = device.zeros(volumeShape(grid))
  const common = { rows: geometry.rows, read: lineIntegrals, share: circleShares(geometry, angles), grid, image }
  for (const { first, count } of planChunks(angles.length, batchViews)) {
    await add({
      ...common,
      views: range(count).map((index) => first + index),
      poses: poses.slice(first, first + count),
    })
    yield { done: first + count, total: angles.length, image }
  }
  return image
}
