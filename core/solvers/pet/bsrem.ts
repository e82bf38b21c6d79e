import type { OrderedSubset } from '../../costs/pet/problem'
import type { RelativeDifference } from '../../costs/pet/relative-difference'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, ratioOrZero, select } from '../../device/formula/value'
import { backProjectedRatio } from './osem'

export interface BsremPlan {
  readonly subsets: readonly OrderedSubset[]
  /** Of all subsets together. */
  readonly sensitivity: DeviceArray
  readonly prior: RelativeDifference
  readonly beta: number
  readonly edge: number
  /** No voxel goes below this, since a step is in proportion to the voxel. */
  readonly minValue: number
  readonly iterations: number
}

/** The iterations after which the step has halved. Steps that fade as 1/n bring ordered subsets to the minimum. */
const HALVING = 8

/**
 * Block-sequential regularised EM with relaxation (Ahn and Fessler): minimises the Poisson cost of the counts y ~ Ax + r
 * plus β R(x), in place. For each subset s of S,
 *
 *     x ← x + α x / (Aᵀ1 + βκ) · (S Aₛᵀ(yₛ / (Aₛx + rₛ) - 1) - β ∇R(x))
 *
 * where r is the background and α the relaxation. The prior's stiffness κ joins the sensitivity Aᵀ1, so that a strong
 * prior stays stable. No voxel falls below a tenth of its value in one step.
 */
export async function* bsremSteps(device: Device, image: DeviceArray, plan: BsremPlan): Steps<DeviceArray> {
  const { subsets, sensitivity, prior, beta, edge, minValue, iterations } = plan
  const count = subsets.length
  for (let iteration = 0; iteration < iterations; iteration++) {
    const relaxation = count === 1 ? 1 : HALVING / (HALVING + iteration)
    using costs = device.sums()
    device.addUp(costs, (x) => [prior.value(x.image, x.sensitivity, x.edge).times(x.beta)], {
      image,
      sensitivity,
      edge,
      beta,
    })
    for (const [index, subset] of subsets.entries()) {
      using next = backProjectedRatio(device, subset, image, costs)
      device.update(
        next,
        (x) => {
          const slope = x.next
            .minus(x.own)
            .times(x.count)
            .minus(prior.gradient(x.image, x.sensitivity, x.edge).times(x.beta))
          const step = ratioOrZero(x.image.times(x.relaxation), x.sensitivity.plus(x.beta.times(prior.stiffness)))
          return select(
            x.sensitivity.above(0),
            max(x.image.plus(step.times(slope)), max(x.image.over(10), x.minValue)),
            0,
          )
        },
        { next, image, own: subset.sensitivity, sensitivity, count, beta, edge, relaxation, minValue },
      )
      device.update(image, (x) => x.next, { next })
      const progress = { done: iteration * count + index + 1, total: iterations * count, image }
      if (yield { ...progress, cost: index === count - 1 ? await costs.total() : undefined }) return image
    }
  }
  return image
}
