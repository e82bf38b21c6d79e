import type { Penalty } from '../costs/roughness'
import type { SubsetSlope } from '../costs/subsets'
import type { Steps } from '../data/problem'
import type { DeviceArray, DeviceSums } from '../device/array'
import type { Device } from '../device/device'
import { max, ratioOrZero, select } from '../device/formula/value'

export interface SqsProblem<S> {
  readonly subsets: readonly S[]
  /** It adds the subset's cost to `costs`. */
  slope(subset: S, image: DeviceArray, costs: DeviceSums): SubsetSlope
  readonly penalty?: Penalty
  readonly iterations: number
  /** Set it to allow negative values. */
  readonly unbounded?: boolean
  /** Nesterov's momentum is carried from subset to subset. That needs large subsets, or their errors pile up. */
  readonly momentum?: boolean
  /** It may change the image, in place. */
  afterPass?(image: DeviceArray): Promise<void>
}

/**
 * Ordered subsets with separable quadratic surrogates: minimises L(x) + β R(x) over x >= 0, taking over `start`.
 * For each of the M subsets, and all voxels at once:
 *
 *     x ← max(x - (M g + β ∇R) / (d + β c), 0)
 *
 * g is the gradient of the subset's part of the data term L; d and c are the separable curvatures of all of L and of
 * the penalty R. Elbakri and Fessler, "Statistical X-ray computed tomography image reconstruction with beam hardening
 * correction", (20) for one energy and (46) for a spectrum.
 *
 * An iteration's cost is gathered as its subsets pass; with one subset it is exactly the cost before the step.
 */
export async function* osSqs<S>(device: Device, start: DeviceArray, problem: SqsProblem<S>): Steps<DeviceArray> {
  const { subsets, penalty, iterations, unbounded } = problem
  const { beta = 0, delta = 1, maps } = penalty ?? {}
  let image = start
  let next = device.zeros(start.shape)
  using ahead = problem.momentum ? device.copy(start) : undefined
  let t = 1
  let done = 0
  passes: for (let iteration = 0; iteration < iterations; iteration++) {
    using costs = device.sums()
    if (penalty) {
      const inputs = { image, beta, delta, maps }
      device.addUp(costs, (x) => [penalty.roughness.value(x.image, x.delta, x.maps).times(x.beta)], inputs)
    }
    for (const subset of subsets) {
      using slope = problem.slope(subset, ahead ?? image, costs)
      const { gradient, curvature } = slope
      device.update(
        next,
        (x) => {
          const prior = penalty?.roughness.surrogate(x.image, x.delta, x.maps)
          const totalGradient = x.gradient.times(x.subsets).plus(prior?.gradient.times(x.beta) ?? 0)
          const stepped = x.image.minus(
            ratioOrZero(totalGradient, x.curvature.plus(prior?.curvature.times(x.beta) ?? 0)),
          )
          return select(x.curvature.above(0), unbounded ? stepped : max(stepped, 0), x.image)
        },
        { image: ahead ?? image, gradient, curvature, beta, delta, maps, subsets: subsets.length },
      )
      if (ahead) {
        const nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2
        const inputs = { next, image, carried: (t - 1) / nextT }
        device.update(ahead, (x) => x.next.plus(x.next.minus(x.image).times(x.carried)), inputs)
        t = nextT
      }
      const spare = image
      image = next
      next = spare
      const cost = ++done % subsets.length === 0 ? await costs.total() : undefined
      if (cost !== undefined) await problem.afterPass?.(image)
      if (yield { done, total: iterations * subsets.length, cost, image }) break passes
    }
  }
  next[Symbol.dispose]()
  return image
}
