import { weightedSquares } from '../costs/ray-cost'
import type { WeightedSubset } from '../costs/weighted-data'
import type { Problem, Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import { fitRays, type FitOptions } from './fit-rays'

/**
 * Minimises Σ_i w_i ([Ax]_i - l_i)² / 2 + β R(x), taking over `start`: Elbakri and Fessler's (14). l holds the line
 * integrals and w their inverse variances. For `osSqs` the gradient is Aᵀ(w (Ax - l)) (21), and the curvature
 * Aᵀ(w A1) (22), here of all views.
 */
export function weightedLeastSquares(
  problem: Problem,
  start: DeviceArray,
  options: FitOptions & { subsets: readonly WeightedSubset[] },
): Steps<DeviceArray> {
  const subsets = options.subsets.map(({ data, weights, ...subset }) => ({ ...subset, rays: { data, weights } }))
  return fitRays(problem, start, { cost: weightedSquares, subsets }, options)
}
