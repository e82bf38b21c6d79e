import { median, radians, range } from '../base/numbers'
import { handBack } from '../base/spare-memory'
import { sampledViews } from '../data/scan/sample'
import type { Channel } from '../data/scan/scan'
import { isLimitedArc } from '../geometry/coverage'
import type { Geometry } from '../geometry/geometry'
import { withReplaced } from './correction'
import { fillGaps } from './fill'

// A faulty pixel stands out from its row in view after view, while the object moves on. So does whatever is round about
// the axis, such as a wire on it or a thin tube; but that shows on both sides of the axis alike.

/** A line integral this far outside those beside it stands out. */
export const LOUD = 0.04
/** Times what the pixels around it stand out by, on average. */
export const RATIO = 5
/** Columns from the axis within which a small part of the object may stay on one pixel for half of the views. */
const NEAR_AXIS = 12
/** The widest run of pixels that is taken to be stuck. */
const WIDEST = 16

/** How far `value` lies outside the span from `a` to `b`. A slope or an edge gives 0. */
export const outside = (value: number, a: number, b: number): number =>
  a < b ? (value > b ? value - b : value < a ? a - value : 0) : value > a ? value - a : value < b ? b - value : 0

/** For each pixel, over some views. */
interface Statistics {
  /** The mean of how far it stands out, and the share of the views in which that is loud. */
  readonly excess: Float32Array
  readonly loud: Float32Array
  readonly level: Float32Array
  readonly varies: Uint8Array
}

function addRow(sums: Statistics, values: Float32Array, first: Float32Array, start: number, end: number): void {
  const { excess, loud, level, varies } = sums
  for (let at = start; at < end; at++) {
    const value = values[at]
    level[at] += value
    if (value !== first[at]) varies[at] = 1
    if (at < start + 3 || at >= end - 3) continue
    const near = outside(value, values[at - 1], values[at + 1])
    const far = outside(value, values[at - 3], values[at + 3])
    const by = near > far ? near : far
    excess[at] += by
    if (by > LOUD) loud[at]++
  }
}

async function statisticsOf(channel: Channel, { rows, columns }: Geometry): Promise<Statistics> {
  const views = sampledViews(channel)
  const [excess, loud, level] = range(3).map(() => new Float32Array(rows * columns))
  const sums = { excess, loud, level, varies: new Uint8Array(rows * columns) }
  let first: Float32Array | undefined
  for (const view of views) {
    const values = await channel.lineIntegrals(view)
    first ??= values
    for (let start = 0; start < values.length; start += columns) addRow(sums, values, first, start, start + columns)
    if (values !== first) handBack(values)
  }
  for (const means of [excess, loud, level]) for (let at = 0; at < means.length; at++) means[at] /= views.length
  return sums
}

/** Short runs, along a row or a column, that never change and that differ from the live pixels at both of their ends. */
function stuckPixels({ level, varies }: Statistics, { rows, columns, centre }: Geometry): number[] {
  const stuck: number[] = []
  function search(first: number, count: number, step: number): void {
    for (let from = 1; from < count - 1; from++) {
      const start = first + from * step
      if (varies[start] || !varies[start - step]) continue
      let length = 1
      while (from + length < count && !varies[start + length * step]) length++
      if (length > WIDEST || from + length === count) continue
      const run = range(length).map((k) => start + k * step)
      const ends = [level[start - step], level[start + length * step]]
      // Behind metal on the axis, every view is starved alike.
      const starved = (at: number) =>
        Math.abs((at % columns) - centre[0]) < WIDEST && level[at] > Math.max(...ends) && Math.min(...ends) > 3
      if (run.every((at) => ends.every((end) => Math.abs(level[at] - end) > LOUD) && !starved(at))) stuck.push(...run)
    }
  }
  for (const row of range(rows)) search(row * columns, columns, 1)
  for (const column of range(columns)) search(column, rows, columns)
  return stuck
}

function erraticPixels({ excess, loud }: Statistics, { rows, columns, centre, roll = 0 }: Geometry): number[] {
  const erratic: number[] = []
  for (let at = 0; at < loud.length; at++) {
    if (loud[at] < 0.5) continue
    const [row, column] = [Math.floor(at / columns), at % columns]
    const around = (middle: number, reach: number) =>
      excess.subarray(
        row * columns + Math.max(middle - reach, 0),
        row * columns + Math.min(middle + reach + 1, columns),
      )
    if (excess[at] < RATIO * median(around(column, 8))) continue
    const axis = centre[0] + (centre[1] - row) * Math.tan(radians(roll))
    const [distance, mirror] = [Math.abs(column - axis), Math.round(2 * axis - column)]
    const like = (other: number) => other > 0.25 * excess[at]
    // A wire, or a tube's wall, goes on in the rows above and below; the rim of a dome goes on along its row.
    const lone = rows > 2 && ![at - columns, at + columns, at - 1, at + 1].some((other) => like(excess[other] ?? 0))
    const unmirrored =
      distance > 3 &&
      mirror >= 3 &&
      mirror < columns - 3 &&
      !around(mirror, Math.min(4, Math.floor(distance) - 1)).some(like)
    const steady = distance > NEAR_AXIS || loud[at] > 0.9
    if (steady && (unmirrored || (lone && distance > 1.5))) erratic.push(at)
  }
  return erratic
}

/** Pixels that are stuck, hot or far from linear. Those that read zero or no number are mended as the scan is read. */
export async function findFaultyPixels(channel: Channel, geometry: Geometry): Promise<number[]> {
  if (channel.angles.length < 8) return []
  const statistics = await statisticsOf(channel, geometry)
  // On a narrow arc, all that lies near the axis's plane stays on its pixels.
  const turning = !isLimitedArc(channel.angles)
  return [...new Set([...stuckPixels(statistics, geometry), ...(turning ? erraticPixels(statistics, geometry) : [])])]
}

export function withoutPixels(channel: Channel, { columns }: Geometry, faulty: readonly number[]): Channel {
  return withReplaced(channel, (values) => {
    for (const at of faulty) values[at] = NaN
    fillGaps(values, columns)
  })
}
