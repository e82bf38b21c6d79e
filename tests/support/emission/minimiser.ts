import { range, sum } from '../../../core/base/numbers'
import { solvePositiveDefinite } from '../../../core/base/numerics/matrix'
import { innerProduct } from '../arrays'

/** A convex function of row · x + offset, with its two derivatives. It may soften itself by `mu`, which goes to 0. */
export interface Term {
  row: readonly number[]
  offset?: number
  of(t: number, mu: number): [number, number, number]
}

export const unitRow = (length: number, at: number) => range(length).map((index) => Number(index === at))

export const atLeastZero = (row: readonly number[], offset = 0): Term => ({
  row,
  offset,
  of: (t, mu) => [t > 0 ? -mu * Math.log(t) : Infinity, -mu / t, mu / t ** 2],
})

/** Every one of `length` unknowns is at least `least`. */
export const allAtLeast = (length: number, least = 0) =>
  range(length).map((at) => atLeastZero(unitRow(length, at), -least))

export const square = (row: readonly number[], offset: number, weight: number): Term => ({
  row,
  offset,
  of: (t) => [weight * t * t, 2 * weight * t, 2 * weight],
})

export const size = (row: readonly number[], weight: number): Term => ({
  row,
  of(t, mu) {
    const root = Math.hypot(weight * t, mu)
    return [root, (weight ** 2 * t) / root, (weight * mu) ** 2 / root ** 3]
  },
})

/** The Poisson cost of each bin, less its least value. */
export const poissonTerms = (rows: number[][], counts: ArrayLike<number>, background: ArrayLike<number>) =>
  rows.map((row, bin): Term => {
    const y = counts[bin]
    return {
      row,
      offset: background[bin],
      of: (t) => (y ? [t - y + y * Math.log(y / t), 1 - y / t, y / t ** 2] : [t, 1, 0]),
    }
  })

/** The differences between the pixels of a square image that are a step of (dx, dy) apart. */
export const differenceRows = (edge: number, dx: number, dy: number) =>
  range(edge * edge)
    .filter((at) => [(at % edge) + dx, Math.floor(at / edge) + dy].every((index) => index >= 0 && index < edge))
    .map((at) => range(edge * edge).map((other) => Number(other === at + dx + dy * edge) - Number(other === at)))

export const valueOf = (terms: readonly Term[], x: ArrayLike<number>, mu = 0) =>
  sum(terms.map(({ row, offset = 0, of }) => of(innerProduct(row, x) + offset, mu)[0]))

/** The minimiser of a small sum of terms in float64, by Newton's method with the whole Hessian. */
export function minimiser(terms: readonly Term[], start: readonly number[]): number[] {
  let x = [...start]
  for (let mu = 1; mu > 1e-9; mu /= 5) {
    for (let pass = 0; pass < 50; pass++) {
      const system = x.map(() => new Array<number>(x.length + 1).fill(0))
      for (const { row, offset = 0, of } of terms) {
        const [, slope, bend] = of(innerProduct(row, x) + offset, mu)
        row.forEach((entry, i) => {
          if (entry === 0) return
          for (let j = 0; j < row.length; j++) system[i][j] += bend * entry * row[j]
          system[i][x.length] -= slope * entry
        })
      }
      const downhill = system.map((row) => row[x.length])
      const direction = solvePositiveDefinite(system)
      const [fall, value] = [innerProduct(downhill, direction), valueOf(terms, x, mu)]
      if (!(fall > 1e-3 * mu)) break
      const moved = (step: number) => x.map((part, i) => part + step * direction[i])
      let step = 1
      while (step > 1e-12 && !(valueOf(terms, moved(step), mu) <= value - 0.1 * step * fall)) step /= 2
      x = moved(step)
    }
  }
  return x
}
