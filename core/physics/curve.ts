import { clamp, intervalOf } from '../base/numbers'
import type { Table } from './beam'

export type Curve = (x: number) => number

/** Straight lines between a table's rows, and level beyond its ends. */
export function linearCurve(table: Table): Curve {
  const rows = [...table].sort((a, b) => a[0] - b[0])
  const knots = rows.map(([x]) => x)
  return (x) => {
    const index = intervalOf(knots, x)
    const [[x0, y0], [x1, y1]] = [rows[index], rows[index + 1] ?? rows[index]]
    return x1 > x0 ? y0 + (y1 - y0) * clamp((x - x0) / (x1 - x0), 0, 1) : y1
  }
}

export interface EnergyCurve {
  /** Interpolated log-log, and continued so beyond the table. */
  readonly at: Curve
  /** keV at which the curve jumps. */
  readonly edges: readonly number[]
}

/** The tables hold an edge as two energies closer than this, in keV. */
const EDGE_WIDTH = 1.5e-5

/** From the text of assets/attenuation.json: energies and values in turn. */
export function energyCurve(text: string): EnergyCurve {
  const numbers = text.split(' ').map(Number)
  const energies = numbers.filter((_, index) => index % 2 === 0)
  const values = numbers.filter((_, index) => index % 2 === 1)
  const powers = energies.map((keV, i) => Math.log(values[i + 1] / values[i]) / Math.log(energies[i + 1] / keV))
  return {
    at(keV) {
      const index = intervalOf(energies, keV)
      return values[index] * Math.exp(powers[index] * Math.log(keV / energies[index]))
    },
    edges: energies.filter((keV, i) => keV - energies[i - 1] < EDGE_WIDTH && values[i] > values[i - 1]),
  }
}
