import { range, sum } from '../numbers'
import { solvePositiveDefinite } from './matrix'

/** `terms` are the factors of 1, x, x² and so on. */
export const polynomialAt = (terms: readonly number[], x: number): number =>
  terms.reduceRight((value, term) => value * x + term, 0)

/** The least-squares terms for points (x, y) with x on the scale of 1. Terms below the power `lowest` are 0. */
export function fitPolynomial(points: readonly (readonly number[])[], degree: number, lowest = 0): number[] {
  const powers = range(degree + 1).slice(lowest)
  const moments = range(2 * degree + 1).map((power) => sum(points.map(([x]) => x ** power)))
  const found = solvePositiveDefinite(
    powers.map((a) => [
      ...powers.map((b) => moments[a + b] + (a === b ? 1e-12 : 0)),
      sum(points.map(([x, y]) => y * x ** a)),
    ]),
  )
  return [...range(lowest).map(() => 0), ...found]
}
