import { neighbourPairs, POTENTIALS, Roughness, type Penalty } from '../../../costs/roughness'
import { backProjectAll } from '../../../costs/subsets'
import type { WeightedSubset } from '../../../costs/weighted-data'
import type { Problem } from '../../../data/problem'
import { together } from '../../../device/array'
import { rayIndex } from '../../../device/formula/inputs'
import { VIEW, VIEW_STRIDE, viewCount, type ProjectionPlan } from '../../../geometry/projection-plan'
import type { Design } from './designs'

/** The angle of the normal to each (view, column)'s rays. */
function normalAngles(plan: ProjectionPlan): Float64Array {
  const { views, columns, arc } = plan
  return new Float64Array(viewCount(plan) * columns).map((_, ray) => {
    const view = views.subarray(Math.floor(ray / columns) * VIEW_STRIDE)
    const sideways = ((ray % columns) - view[VIEW.columnCentre]) / view[VIEW.columnFocal]
    const isParallel = view[VIEW.aheadX] === 0 && view[VIEW.aheadY] === 0
    const fan = isParallel ? 0 : arc ? sideways : Math.atan(sideways)
    return Math.atan2(view[VIEW.acrossY], view[VIEW.acrossX]) - fan
  })
}

/**
 * A quadratic penalty within each slice that follows the rays' weights, voxel by voxel and direction by direction, so
 * that its blur is the same everywhere. The projector's own weights hold the paper's Jacobian, so each angular mean is
 * one back projection, for any geometry and any spacing of the views. The maps carry the factor A'1 that this adds.
 */
export function uniformPenalty(
  problem: Problem,
  subsets: readonly WeightedSubset[],
  design: Design,
): Omit<Penalty, 'beta'> {
  const { device, grid } = problem
  using moments = together(
    design.moments.map((moment) =>
      backProjectAll(problem, subsets, ({ projector: { plan }, weights }) => {
        using factors = device.table(normalAngles(plan).map(moment))
        const entry = () => rayIndex.view().times(plan.columns).plus(rayIndex.column())
        return device.map((x) => x.weights.times(x.factors.at(entry())), { weights, factors })
      }),
    ),
  )
  // The usual pairs are those of r = 1/2 in every direction.
  const maps = device.mapMany((x) => design.weights(x.moments).map((weight) => weight.times(2)), { moments })
  const pairs = neighbourPairs(grid).filter(({ offset }) => offset[2] === 0)
  return { roughness: new Roughness(pairs, POTENTIALS.quadratic), delta: 1, maps }
}
