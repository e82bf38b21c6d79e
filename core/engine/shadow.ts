import { rayDistance } from '../geometry/field-of-view'
import { mean, spread } from '../numbers'
import type { Scan } from '../scan/scan'

/** Where the object is, judged from some of the views. */
export interface Shadow {
  /** Millimetres from the axis. */
  readonly radius: number
  /** The first and last row that it falls on. */
  readonly rows: readonly [number, number]
  /** It is still dense at the detector's side edges. */
  readonly truncated: boolean
  /** The line integral of a typical ray through it. */
  readonly typical: number
}

/** Line integrals below this share of the largest count as air. Noisy or offset air only makes the shadow larger. */
const AIR = 0.02
const DENSE = 0.3

export async function shadowOf({ geometry, channels: [channel] }: Scan): Promise<Shadow> {
  const { rows, columns } = geometry
  const byColumn = new Float32Array(columns)
  const byRow = new Float32Array(rows)
  const sampled = spread(channel.angles.length, 16)
  const edges: number[] = []
  let [sum, squares] = [0, 0]
  for (const view of sampled) {
    const values = await channel.lineIntegrals(view)
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const value = values[row * columns + column]
        sum += value
        squares += value * value
        if (value > byColumn[column]) byColumn[column] = value
        if (value > byRow[row]) byRow[row] = value
      }
    }
    // The far edge, since an offset detector cuts the object on its near side by design.
    const farEdge = geometry.centre[0] < (columns - 1) / 2 ? columns - 1 : 0
    edges.push(mean(spread(rows, 16).map((row) => values[row * columns + farEdge])))
  }
  const peak = byColumn.reduce((a, b) => Math.max(a, b))
  const span = (profile: Float32Array): [number, number] => {
    const filled = (value: number) => value >= AIR * peak
    return [Math.max(profile.findIndex(filled) - 1, 0), Math.min(profile.findLastIndex(filled) + 1, profile.length - 1)]
  }
  return {
    radius: 1.02 * Math.max(...span(byColumn).map((column) => rayDistance(geometry, column))),
    rows: span(byRow),
    typical: sum > 0 ? Math.min(squares / sum, peak) : 0,
    truncated: edges.filter((value) => value > DENSE * peak).length > sampled.length / 8,
  }
}
