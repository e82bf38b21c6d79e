import { combined, solveSymmetric } from '../../costs/operators/algebra'
import { clamp, constant, min, ratioOrZero, select, total, type Value } from '../../device/formula/value'
import type { Triplet } from './triplets'

/** ½ dᵀ curvature d + gradientᵀ d, for a step d from `fractions`. */
export interface VoxelModel {
  readonly fractions: readonly Value[]
  readonly gradient: readonly Value[]
  readonly curvature: readonly (readonly Value[])[]
}

/** The change in the model on moving to `point`. Taken from the step itself, so that small ones survive float32. */
function change({ fractions, gradient, curvature }: VoxelModel, point: readonly Value[]): Value {
  const step = point.map((value, l) => value.minus(fractions[l]))
  return combined(
    step,
    curvature.map((row, l) => combined(row, step).over(2).plus(gradient[l])),
  )
}

/** The minimiser among mixtures of `members`, with no bounds but the sum. The last member takes up the rest. */
function minimisingMixture({ fractions, gradient, curvature }: VoxelModel, members: readonly number[]): Value[] {
  const [free, last] = [members.slice(0, -1), members.at(-1)!]
  const pointOf = (shares: Value[]) =>
    fractions.map((_, l) => (l === last ? constant(1).minus(total(shares)) : (shares[free.indexOf(l)] ?? constant(0))))
  const start = free.map((l) => fractions[l])
  const offset = pointOf(start).map((value, l) => value.minus(fractions[l]))
  const slope = (l: number) => gradient[l].plus(combined(curvature[l], offset))
  const reducedCurvature = (a: number, b: number) =>
    curvature[a][b].minus(curvature[a][last]).minus(curvature[last][b].minus(curvature[last][last]))
  const pulls = free.map((l) => slope(last).minus(slope(l)))
  if (free.length === 1)
    return pointOf([clamp(start[0].plus(ratioOrZero(pulls[0], reducedCurvature(free[0], free[0]))), 0, 1)])
  const moves = solveSymmetric(
    free.map((a) => free.map((b) => reducedCurvature(a, b))),
    pulls,
  )
  return pointOf(start.map((share, i) => share.plus(moves[i])))
}

/** Long and Fessler's (49), solved exactly over the library: the best of each triplet's inner point and of each side. */
export function bestMixture(model: VoxelModel, library: readonly Triplet[]): Value[] {
  const sides = new Map(
    library
      .flatMap(([a, b, c]) => [
        [a, b],
        [a, c],
        [b, c],
      ])
      .map((pair) => [[...pair].sort().join(), pair]),
  )
  const candidates = [...sides.values(), ...library].map((members) => {
    const point = minimisingMixture(model, members)
    const inside = members
      .map((l) => point[l])
      .reduce(min)
      .atLeast(0)
    return { point, cost: select(inside, change(model, point), 1e37) }
  })
  return candidates.reduce((best, { point, cost }) => ({
    point: point.map((value, l) => select(cost.below(best.cost), value, best.point[l])),
    cost: min(cost, best.cost),
  })).point
}
