import { constant, max, min, select, type Value } from '../device/formula/value'

/** The paper's β: readings farther than this many standard deviations from their mean are ignored. */
export const USUAL_THRESHOLD = 2.795

/** One reading, its expected value, the variance of the electronic noise, and the threshold. */
export type Reading = Record<'counts' | 'mean' | 'variance' | 'threshold', Value>

const varianceOf = ({ mean, variance }: Reading) => max(mean.plus(variance), 1e-6)

const squaredDeviations = (x: Reading) => x.mean.minus(x.counts).squared().over(varianceOf(x))

export const isKept = (x: Reading): Value => squaredDeviations(x).atMost(x.threshold.squared())

/** Talwar's loss of a reading with Poisson and Gaussian noise, and its derivatives by the mean. */
export const talwar = {
  value: (x: Reading) => min(squaredDeviations(x), x.threshold.squared()).over(2),
  slope(x: Reading) {
    // (1 - ratio²) / 2, in a form that does not cancel in float32.
    const excess = x.mean.minus(x.counts).over(varianceOf(x))
    return select(isKept(x), excess.minus(excess.squared().over(2)), 0)
  },
  curvature: (x: Reading) =>
    select(isKept(x), x.counts.plus(x.variance).over(varianceOf(x)).squared().over(varianceOf(x)), 0),
  /** W², with which least squares has the same value. */
  weight: (x: Reading) =>
    select(isKept(x), constant(1).over(varianceOf(x)), x.threshold.over(x.mean.minus(x.counts)).squared()),
}
