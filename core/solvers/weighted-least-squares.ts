import type { Penalty } from '../costs/roughness'
import type { WeightedSubset } from '../costs/weighted-data'
import type { DeviceArray } from '../device/array'
import type { Problem, Steps } from '../methods/method'
import { osSqs } from './os-sqs'
import { backProjectAll } from './subsets'

/** Minimises Σ w (Ax - data)² / 2 + β R(x) by ordered subsets, taking over `start`. */
export async function* weightedLeastSquares(
  problem: Problem,
  start: DeviceArray,
  options: { subsets: readonly WeightedSubset[]; iterations: number; penalty?: Penalty; unbounded?: boolean },
): Steps<DeviceArray> {
  const { device } = problem
  // Summed over all subsets: one subset's own curvature is zero wherever none of its rays passes.
  using curvature = backProjectAll(problem, options.subsets, ({ projector, weights }) => {
    using ones = device.filled(start.shape, 1)
    const lengths = projector.forward(ones)
    return device.update(lengths, (x) => x.lengths.times(x.weights), { lengths, weights })
  })
  return yield* osSqs(device, start, {
    ...options,
    slope({ projector, data, weights }, image) {
      using projection = projector.forward(image)
      const rays = { projection, data, weights }
      const cost = device.sum((x) => x.projection.minus(x.data).squared().times(x.weights).over(2), rays)
      device.update(projection, (x) => x.projection.minus(x.data).times(x.weights), rays)
      const gradient = projector.back(projection)
      return { cost, gradient, curvature, [Symbol.dispose]: () => gradient[Symbol.dispose]() }
    },
  })
}
