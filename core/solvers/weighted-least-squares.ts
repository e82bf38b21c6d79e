import { weightedSquares } from '../costs/ray-cost'
import type { WeightedSubset } from '../costs/weighted-data'
import type { Problem, Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import { fitRays, type FitOptions } from './fit-rays'

/** Minimises Σ w (Ax - data)² / 2 + β R(x), taking over `start`. */
export function weightedLeastSquares(
  problem: Problem,
  start: DeviceArray,
  options: FitOptions & { subsets: readonly WeightedSubset[] },
): Steps<DeviceArray> {
  const subsets = options.subsets.map(({ data, weights, ...subset }) => ({ ...subset, rays: { data, weights } }))
  return fitRays(problem, start, { cost: weightedSquares, subsets }, options)
}
