import { log, max, select, Value } from '../device/formula/value'

/**
 * The negative Poisson log-likelihood, less its least value: mean - counts + counts ln(counts / mean). Near a good
 * fit the terms cancel in float32, so a series takes over.
 */
export function poissonDeviance(counts: Value, mean: Value): Value {
  const excess = mean.minus(counts).over(max(counts, 1e-30))
  const series = [1 / 6, -1 / 5, 1 / 4, -1 / 3, 1 / 2].reduce<Value>(
    (sum, factor) => sum.times(excess).plus(factor),
    excess.times(-1 / 7),
  )
  const direct = mean.minus(counts).minus(counts.times(log(mean).minus(log(counts))))
  return select(excess.squared().below(0.01), counts.times(excess.squared()).times(series), direct)
}
