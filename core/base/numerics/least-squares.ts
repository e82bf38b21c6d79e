import { clamp } from '../numbers'
import { innerProduct, solvePositiveDefinite } from './matrix'

export interface Unknown {
  readonly start: number
  readonly low?: number
  readonly high?: number
}

const DIFFERENCE = 1e-4

/** Levenberg-Marquardt within bounds, for a few unknowns that are each on the scale of a millimetre. */
export function leastSquares(residualsAt: (values: number[]) => Float64Array, unknowns: readonly Unknown[]): number[] {
  const bounded = (value: number, k: number) => clamp(value, unknowns[k].low ?? -Infinity, unknowns[k].high ?? Infinity)
  let values = unknowns.map(({ start }, k) => bounded(start, k))
  let residuals = residualsAt(values)
  for (let step = 0, damping = 1e-3; step < 20 && damping < 1e6; step++) {
    const slopes = values.map((value, k) => {
      const moved = residualsAt(values.map((other, j) => (j === k ? value + DIFFERENCE : other)))
      const slope = moved.map((residual, i) => (residual - residuals[i]) / DIFFERENCE)
      const isHeld = bounded(value - Math.sign(innerProduct(slope, residuals)) * 1e-9, k) === value
      return isHeld ? slope.fill(0) : slope
    })
    const change = solvePositiveDefinite(
      slopes.map((a, k) => [
        ...slopes.map((b, j) => (j === k ? innerProduct(a, a) * (1 + damping) + 1e-12 : innerProduct(a, b))),
        -innerProduct(a, residuals),
      ]),
    )
    const trial = values.map((value, k) => bounded(value + change[k], k))
    const next = residualsAt(trial)
    const isBetter = innerProduct(next, next) < innerProduct(residuals, residuals)
    if (isBetter) [values, residuals] = [trial, next]
    damping *= isBetter ? 0.1 : 10
    if (change.every((amount) => Math.abs(amount) < 1e-3)) break
  }
  return values
}
