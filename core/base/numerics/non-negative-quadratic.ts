import { range, sum } from '../numbers'
import { solvePositiveDefinite } from './matrix'

/** Added to the unit diagonal. It keeps near-equal unknowns where they were, rather than at rounding's mercy. */
const DAMPING = 1e-10

/** The x >= 0 that minimises gᵀd + dᵀHd / 2, where d = x - from: an active-set method for a few dozen unknowns. */
export function nonNegativeQuadratic(
  hessian: readonly Float64Array[],
  gradient: Float64Array,
  from: Float64Array,
): Float64Array {
  const all = range(from.length)
  const scales = all.map((j) => Math.sqrt(hessian[j][j]) || 1)
  const matrix = all.map((j) => all.map((k) => hessian[j][k] / (scales[j] * scales[k]) + (j === k ? DAMPING : 0)))
  const origin = all.map((j) => from[j] * scales[j])
  const x = [...origin]
  const slope = (j: number) => gradient[j] / scales[j] + sum(matrix[j].map((entry, k) => entry * (x[k] - origin[k])))

  let free = all.filter((j) => x[j] > 0)
  for (let pass = 0; pass < 6 * all.length; pass++) {
    const move = solvePositiveDefinite(free.map((j) => [...free.map((k) => matrix[j][k]), -slope(j)]))
    const room = free.map((j, at) => (move[at] < 0 ? -x[j] / move[at] : Infinity))
    const share = Math.min(1, ...room)
    free.forEach((j, at) => (x[j] = room[at] <= share ? 0 : x[j] + share * move[at]))
    free = free.filter((j) => x[j] > 0)
    if (share < 1) continue
    const slopes = all.map((j) => (x[j] > 0 ? 0 : slope(j)))
    const steepest = Math.min(...slopes)
    if (steepest >= -1e-13 * sum(x)) break
    free.push(slopes.indexOf(steepest))
  }
  return Float64Array.from(x, (value, j) => value / scales[j])
}
