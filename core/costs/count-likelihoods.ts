import type { DeviceArray } from '../device/array'
import type { Traced } from '../device/bind'
import { constant, exp, log, max, min, select, type Value } from '../device/formula/value'
import { poissonDeviance } from './poisson-deviance'
import type { RayCost, RayTerms } from './ray-cost'

// Costs of counts as they were measured, zero and negative ones too.

export type RawCounts = {
  /** Less the dark signal and any background. */
  readonly counts: DeviceArray
  /** The open beam of each ray. */
  readonly blank: DeviceArray
  /** What each reading's variance has beyond its own photons': electronic noise and background. */
  readonly variance: number
}

type Rays = Traced<RawCounts>

const meanOf = (line: Value, { blank }: Rays): Value => max(blank.times(exp(line.negated())), 1e-15)

/** The inverse variance of the line integral. The floor keeps a voxel moving when all its rays are starved. */
function usualCurvature({ counts, variance }: Rays): Value {
  const signal = max(counts, 0.5)
  return signal.times(signal.over(signal.plus(variance)))
}

/** Ding, Long, Zhang and Fessler's cost: a Gaussian whose variance is the mean count plus the electronic noise's. */
export const mixedPoissonGaussian: RayCost<RawCounts> = {
  at(line, rays) {
    const mean = meanOf(line, rays)
    const spread = mean.plus(rays.variance)
    const excess = mean.minus(rays.counts)
    const ratio = rays.counts.plus(rays.variance).over(spread)
    const share = mean.over(spread)
    const pull = share.times(excess.times(ratio.plus(1)).plus(1)).over(2)
    const second = pull.plus(share.squared().times(ratio.squared().times(spread).minus(0.5)))
    const value = excess.times(excess.over(spread)).plus(log(spread)).over(2)
    return { value, slope: pull.negated(), curvature: max(second, 0) }
  },
  usualCurvature,
}

/** Counts plus the variance are taken to be Poisson, which matches both mean and variance. */
export const shiftedPoisson: RayCost<RawCounts> = {
  at(line, rays) {
    const mean = meanOf(line, rays)
    const spread = mean.plus(rays.variance)
    const counts = max(rays.counts, rays.variance.negated())
    const shifted = counts.plus(rays.variance)
    const curvatureFactor = constant(1).minus(shifted.over(spread).times(rays.variance.over(spread)))
    return {
      value: poissonDeviance(shifted, spread),
      slope: mean.over(spread).times(counts.minus(mean)),
      curvature: mean.times(max(curvatureFactor, 0)),
    }
  },
  usualCurvature,
}

/** Below this line integral a secant of the slope is lost to rounding. */
const SHORTEST_SECANT = 1e-3

/**
 * Srivastava and Fessler's cost: the Poisson one, continued below 0 by a line or, for a ray brighter than the open
 * beam, a parabola. Its curvature is that of a parabola which lies above it everywhere.
 */
export const continuedPoisson: RayCost<RawCounts> = {
  at(line, rays): RayTerms {
    const [here, open] = [shiftedPoisson.at(max(line, 0), rays), shiftedPoisson.at(constant(0), rays)]
    const isBright = rays.counts.above(rays.blank)
    const below = min(line, 0)
    const slopeChange = select(isBright, usualCurvature(rays).times(below), 0)
    const secant = here.slope.minus(open.slope).over(max(line, SHORTEST_SECANT))
    return {
      value: here.value.plus(below.times(open.slope.plus(slopeChange.over(2)))),
      slope: here.slope.plus(slopeChange),
      curvature: select(isBright, usualCurvature(rays), select(line.above(SHORTEST_SECANT), secant, open.curvature)),
    }
  },
  usualCurvature,
}
