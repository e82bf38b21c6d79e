import type { Problem, Steps } from '../../data/problem'
import type { Projections } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { volumeShape } from '../../device/device'
import { pixelAtAxis, posesOf, type Geometry } from '../../geometry/geometry'
import { isSquareAboutAxis, type Grid } from '../../geometry/grid'
import { isHelical } from '../../geometry/helix'
import { viewFilter } from './filter-views'
import { helicalBackProjection } from './helical'
import type { RampFilter } from './ramp'
import { circularRedundancy } from './redundancy'
import { batchesByQuarterTurns, batchesInOrder, batchesOfGroups } from './view-batches'
import { bundlesOf } from './view-bundles'

/** Detail finer than the voxels would only alias. */
export const naturalCutoff = (geometry: Geometry, { voxel }: Grid): number =>
  Math.min(pixelAtAxis(geometry)[0] / Math.min(voxel[0], voxel[1]), 1)

/**
 * FBP, and for a cone beam FDK (Feldkamp, Davis and Kress, 1984). It inverts p = Ax in one pass, in 1/mm:
 *
 *     x = Σ over views of B (h * (w cos γ cos κ p))
 *
 * w is a ray's redundancy weight, γ and κ are its fan and cone angles, and h is the windowed ramp, applied along each
 * row. B projects back, with the inverse square of the depth from the source where the beam diverges.
 */
export async function* filteredBackProjection(
  problem: Problem,
  channel: Projections,
  filter: RampFilter,
): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  const { geometry } = scan
  if (isHelical(geometry)) return yield* helicalBackProjection(problem, channel, filter)
  const { angles, lineIntegrals } = channel
  const poses = posesOf(geometry, angles)
  const { add, batchViews } = viewFilter(problem, angles, filter)
  const image = device.zeros(volumeShape(grid))
  const bundles = geometry.shifts ? undefined : bundlesOf(problem.wholeGeometry ?? geometry, angles, grid.voxel[2])
  const common = { turns: bundles?.turns, read: lineIntegrals, share: circularRedundancy(geometry, angles), image }
  const batches = bundles
    ? batchesOfGroups(bundles.views, batchViews)
    : isSquareAboutAxis(grid) && !channel.sequential
      ? batchesByQuarterTurns(angles, batchViews)
      : batchesInOrder(angles.length, batchViews)
  let done = 0
  for (const views of batches) {
    await add({ ...common, views, poses: views.map((view) => poses[view]) })
    yield { done: (done += views.length), total: angles.length, image }
  }
  return image
}
