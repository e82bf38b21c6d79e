import type { SmoothCost } from '../../../costs/composite'
import { poissonDeviance } from '../../../costs/poisson-deviance'
import type { WeightedSubset } from '../../../costs/weighted-data'
import type { Device } from '../../../device/device'
import { constant, exp, type Value } from '../../../device/formula/value'

/**
 * Each ray's cost and slope per unit of weight, from how far its line integral exceeds the measured one. With the
 * counts as weights, `poisson` is exactly their negative log-likelihood.
 */
const LIKELIHOODS = {
  poisson: {
    value: (excess: Value) => poissonDeviance(constant(1), exp(excess.negated())),
    slope: (excess: Value) => constant(1).minus(exp(excess.negated())),
  },
  gaussian: { value: (excess: Value) => excess.squared().over(2), slope: (excess: Value) => excess },
}

export type Likelihood = keyof typeof LIKELIHOODS

/** The data term of a transmission scan. */
export function transmissionCost(
  device: Device,
  { projector, data, weights }: Omit<WeightedSubset, 'views'>,
  likelihood: Likelihood,
): SmoothCost {
  const { value, slope } = LIKELIHOODS[likelihood]
  return {
    project: (image) => projector.forward(image),
    value: (projection) =>
      device.sum((x) => value(x.projection.minus(x.data)).times(x.weights), { projection, data, weights }),
    gradient(projection) {
      using rays = device.map((x) => slope(x.projection.minus(x.data)).times(x.weights), { projection, data, weights })
      return projector.back(rays)
    },
  }
}
