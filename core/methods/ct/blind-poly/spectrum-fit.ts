import { range } from '../../../base/numbers'
import { nonNegativeQuadratic } from '../../../base/numerics/non-negative-quadratic'
import { HardeningCurve } from './hardening-curve'
import { INTERVALS, nodeAt, type LinearSplineBasis } from './linear-spline-basis'

/**
 * All that the likelihood of a spectrum needs from the rays: their counts and open beam, summed by path. A ray is
 * shared between the two nearest tabulated paths.
 */
export class PathHistogram {
  readonly counts = new Float64Array(INTERVALS + 1)
  readonly blank = new Float64Array(INTERVALS + 1)

  add(paths: ArrayLike<number>, counts: ArrayLike<number>, blank: ArrayLike<number>): this {
    for (let ray = 0; ray < paths.length; ray++) {
      const place = nodeAt(Math.max(paths[ray], 0))
      if (!(place < INTERVALS)) continue
      const node = Math.floor(place)
      const share = place - node
      this.counts[node] += (1 - share) * counts[ray]
      this.counts[node + 1] += share * counts[ray]
      this.blank[node] += (1 - share) * blank[ray]
      this.blank[node + 1] += share * blank[ray]
    }
    return this
  }
}

/** The Poisson deviance of the hats' heights, its gradient, and Fisher's information in place of its Hessian. */
export function spectrumCost(basis: LinearSplineBasis, { counts, blank }: PathHistogram, heights: Float64Array) {
  const { count } = basis
  const gradient = new Float64Array(count)
  const information = range(count).map(() => new Float64Array(count))
  let value = 0
  basis.table.forEach(({ values }, node) => {
    if (!(blank[node] > 0)) return
    let transmitted = 1e-100
    for (let j = 0; j < count; j++) transmitted += values[j] * heights[j]
    const mean = blank[node] * transmitted
    value += mean - counts[node] - (counts[node] > 0 ? counts[node] * Math.log(mean / counts[node]) : 0)
    for (let j = 0; j < count; j++) {
      gradient[j] += values[j] * (blank[node] - counts[node] / transmitted)
      const [row, factor] = [information[j], (values[j] * blank[node]) / transmitted]
      for (let k = 0; k < count; k++) row[k] += factor * values[k]
    }
  })
  return { value, gradient, information }
}

/** The likeliest curve with no negative height: Newton steps, each solved within the bounds, from `start`. */
export function fitCurve(start: HardeningCurve, histogram: PathHistogram, mostSteps: number): HardeningCurve {
  const { basis } = start
  let { heights } = start
  let here = spectrumCost(basis, histogram, heights)
  for (let step = 0; step < mostSteps; step++) {
    const from = heights
    const target = nonNegativeQuadratic(here.information, here.gradient, from)
    const before = here.value
    for (let share = 1; share > 1e-4 && heights === from; share /= 4) {
      const trial = from.map((height, hat) => height + share * (target[hat] - height))
      const there = spectrumCost(basis, histogram, trial)
      if (there.value < before) [heights, here] = [trial, there]
    }
    if (before - here.value <= 1e-6 * before) break
  }
  return new HardeningCurve(basis, heights)
}
