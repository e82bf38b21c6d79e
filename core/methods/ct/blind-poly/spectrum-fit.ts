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

/** The Poisson deviance of the splines' heights, its gradient, and Fisher's information in place of its Hessian. */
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
      const row = information[j]
      const factor = (values[j] * blank[node]) / transmitted
      for (let k = 0; k < count; k++) row[k] += factor * values[k]
    }
  })
  return { value, gradient, information }
}

/**
 * The spectrum step (4.28): minimises the deviance L(I) over heights I >= 0, from `start`. Fisher scoring stands in for
 * the paper's L-BFGS-B:
 *
 *     J = argmin over J >= 0 of ⟨g, J - I⟩ + ⟨J - I, F (J - I)⟩ / 2,   I ← I + a (J - I)
 *
 * g = Bᵀ(1 - E / μ) is the gradient (4.23) and F = Bᵀ diag(1 / μ) B the information. B holds each spline's counts along
 * each path, μ = B I, and E is what was measured. a is the first of 1, 1/4, 1/16, ... that lowers L.
 */
export function fitCurve(start: HardeningCurve, histogram: PathHistogram, maxSteps: number): HardeningCurve {
  const { basis } = start
  let { heights } = start
  let cost = spectrumCost(basis, histogram, heights)
  for (let step = 0; step < maxSteps; step++) {
    const from = heights
    const target = nonNegativeQuadratic(cost.information, cost.gradient, from)
    const previousValue = cost.value
    for (let share = 1; share > 1e-4 && heights === from; share /= 4) {
      const trial = from.map((height, spline) => height + share * (target[spline] - height))
      const trialCost = spectrumCost(basis, histogram, trial)
      if (trialCost.value < previousValue) {
        heights = trial
        cost = trialCost
      }
    }
    if (previousValue - cost.value <= 1e-6 * previousValue) break
  }
  return new HardeningCurve(basis, heights)
}
