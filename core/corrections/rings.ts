import { clamp, mean, median, range } from '../base/numbers'
import type { Channel } from '../data/scan/scan'
import { planChunks } from '../device/chunks'
import type { Geometry } from '../geometry/geometry'

// A pixel whose gain differs from the flat's draws a stripe along the views, and a ring in the image. Stripes are found
// in each eighth of the scan on its own, and those that most eighths agree on are taken out of the open beam.

const PARTS = 8
/** Columns. Stripes up to half as wide are found. */
const WINDOW = 11

function runningMedian(row: Float32Array): Float32Array {
  const window = new Float32Array(WINDOW)
  return row.map((_, column) => {
    // Sorting by insertion is the quickest for so few.
    for (let k = 0; k < WINDOW; k++) {
      const value = row[clamp(column + k - (WINDOW >> 1), 0, row.length - 1)]
      let to = k
      for (; to > 0 && window[to - 1] > value; to--) window[to] = window[to - 1]
      window[to] = value
    }
    return window[WINDOW >> 1]
  })
}

function runningMean(row: Float32Array): Float32Array {
  return row.map((_, column) => {
    const reach = Math.min(WINDOW >> 1, column, row.length - 1 - column)
    return mean(row.subarray(column - reach, column + reach + 1))
  })
}

/** On a slope a median sees no stripe, so the slope goes first. */
function stripesOf(row: Float32Array): Float32Array {
  const trend = runningMean(runningMedian(row))
  const detail = row.map((value, column) => value - trend[column])
  const rest = runningMedian(detail)
  return detail.map((value, column) => value - rest[column])
}

/** The edge of something round about the axis is a stripe too, but a strong one that is the same on both sides. */
function sparingRoundObjects(stripes: Float32Array, axis: number): Float32Array {
  const strong = 4 * 1.48 * median(stripes.map(Math.abs))
  const spared = stripes.slice()
  stripes.forEach((value, column) => {
    const mirror = 2 * axis - column
    const alike = (other: number) => stripes[other] / value > 0.3
    if (Math.abs(value) > strong && [Math.floor(mirror), Math.ceil(mirror)].some(alike))
      for (const near of [column, Math.round(mirror)]) spared.fill(0, Math.max(near - 1, 0), near + 2)
  })
  return spared
}

/** What each pixel adds to its line integrals in all views. */
export async function findStripes(channel: Channel, { rows, columns, centre }: Geometry): Promise<Float32Array> {
  const means: Float32Array[] = []
  for (const { first, count } of planChunks(channel.angles.length, Math.ceil(channel.angles.length / PARTS))) {
    const total = new Float32Array(rows * columns)
    for (let view = first; view < first + count; view++) {
      const values = await channel.lineIntegrals(view)
      for (let at = 0; at < total.length; at++) total[at] += values[at] / count
    }
    means.push(total)
  }
  const stripes = new Float32Array(rows * columns)
  const trimmed = means.length >> 2
  for (const start of range(rows).map((row) => row * columns)) {
    const parts = means.map((part) => stripesOf(part.subarray(start, start + columns)))
    const agreed = parts[0].map((_, column) =>
      mean(
        Float32Array.from(parts, (part) => part[column])
          .sort()
          .subarray(trimmed, parts.length - trimmed),
      ),
    )
    stripes.set(sparingRoundObjects(agreed, centre[0]), start)
  }
  return stripes
}

/** The counts stay as they were measured. */
export const withoutStripes = (channel: Channel, stripes: Float32Array): Channel => ({
  ...channel,
  openBeam: channel.openBeam?.map((open, at) => open * Math.exp(-stripes[at])),
  async lineIntegrals(view) {
    const values = await channel.lineIntegrals(view)
    for (let at = 0; at < values.length; at++) values[at] -= stripes[at]
    return values
  },
})
