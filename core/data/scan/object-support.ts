import { clamp, mean, median, quantile, spread, sum } from '../../base/numbers'
import { innerProduct } from '../../base/numerics/matrix'
import { handBack } from '../../base/spare-memory'
import { isOffsetScan, rayDistance } from '../../geometry/field-of-view'
import { sampledViews } from './sample'
import type { Scan } from './scan'
import { edgeOf, extensionWidth } from './truncation'

/** Where the object is, judged from some of the views. */
export interface ObjectSupport {
  /** Millimetres from the axis. */
  readonly radius: number
  /** The first and last row that it falls on. */
  readonly rows: readonly [number, number]
  /** It is still dense at the detector's side edges. */
  readonly truncated: boolean
  /** Something reaches past them, if only a thin couch or an arm in a few views. */
  readonly overhangs: boolean
  /** Where it is truncated, a guess at how far from the axis it reaches, in mm. */
  readonly reach: number
  /** The line integral of a typical ray through it. */
  readonly typical: number
}

/** Line integrals below this share of the largest count as air. Noisy or offset air only makes the shadow larger. */
const AIR = 0.02
/** An edge is dense above this share of a typical ray, and above `MIN_DENSE`. */
const DENSE = 0.2
const MIN_DENSE = 0.03

/** An edge is not air above this share of a typical ray, and above this many standard deviations of its noise. */
const FAINT = { share: 0.005, deviations: 5 }
/** The median of |g - h|, for two standard Gaussians. */
const MEDIAN_GAP = 0.954

/** The mean of a row's outermost `count` columns, and the gap between two of them, which in air is noise. */
function rimOf(row: Float32Array, outwards: number, count: number): { level: number; gap: number } {
  const rim = outwards < 0 ? row.subarray(0, count) : row.subarray(-count)
  return { level: mean(rim), gap: Math.abs(rim[0] - rim[Math.min(2, rim.length - 1)]) }
}

function addPeaks(values: Float32Array, byRow: Float32Array, byColumn: Float32Array): void {
  for (let row = 0, at = 0; row < byRow.length; row++) {
    for (let column = 0; column < byColumn.length; column++, at++) {
      if (values[at] > byColumn[column]) byColumn[column] = values[at]
      if (values[at] > byRow[row]) byRow[row] = values[at]
    }
  }
}

export async function objectSupportOf({ geometry, channels: [channel] }: Scan): Promise<ObjectSupport> {
  const { rows, columns, centre } = geometry
  const byColumn = new Float32Array(columns)
  const byRow = new Float32Array(rows)
  // An offset detector cuts the object on its near side by design.
  const sides = isOffsetScan(geometry, channel.angles) ? [centre[0] < (columns - 1) / 2 ? 1 : -1] : [-1, 1]
  const edges: { value: number; column: number }[] = []
  const rimColumns = clamp(Math.round(columns / 100), 3, 8)
  const [rims, gaps]: number[][] = [[], []]
  const moments = { sum: 0, squares: 0 }
  for (const view of sampledViews(channel)) {
    const values = await channel.lineIntegrals(view)
    addPeaks(values, byRow, byColumn)
    moments.sum += sum(values)
    moments.squares += innerProduct(values, values)
    const found = sides.map((side) => {
      const lines = spread(rows, 16).map((row) => values.subarray(row * columns, (row + 1) * columns))
      const outermost = lines.map((line) => rimOf(line, side, rimColumns))
      rims.push(
        quantile(
          outermost.map(({ level }) => level),
          0.75,
        ),
      )
      gaps.push(...outermost.map(({ gap }) => gap))
      const ends = lines.map((line) => edgeOf(line, side, centre[0]))
      const value = quantile(
        ends.map((end) => end.value),
        0.75,
      )
      const length = median(
        ends.filter((end) => end.value >= value).map((end) => Math.min(end.length, extensionWidth(geometry))),
      )
      return { value, column: side < 0 ? -length : columns - 1 + length }
    })
    edges.push(found.reduce((a, b) => (a.value > b.value ? a : b)))
    handBack(values)
  }
  const peak = byColumn.reduce((a, b) => Math.max(a, b))
  const span = (profile: Float32Array): [number, number] => {
    const filled = (value: number) => value >= AIR * peak
    return [Math.max(profile.findIndex(filled) - 1, 0), Math.min(profile.findLastIndex(filled) + 1, profile.length - 1)]
  }
  const typical = moments.sum > 0 ? Math.min(moments.squares / moments.sum, peak) : 0
  const cut = edges.filter(({ value }) => value > Math.max(DENSE * typical, MIN_DENSE))
  const radius = 1.02 * Math.max(...span(byColumn).map((column) => rayDistance(geometry, column)))
  const truncated = cut.length > edges.length / 8
  const noise = median(gaps) / MEDIAN_GAP / Math.sqrt(rimColumns)
  const overhangs = truncated || Math.max(...rims) > Math.max(FAINT.share * typical, FAINT.deviations * noise)
  return {
    ...{ radius, typical, truncated, overhangs },
    rows: span(byRow),
    reach: truncated
      ? quantile(
          cut.map(({ column }) => rayDistance(geometry, column)),
          0.75,
        )
      : radius,
  }
}
