import { degrees, median, range, spread } from '../base/numbers'
import type { Channel } from '../data/scan/scan'
import { coverageOf, isLimitedArc } from '../geometry/coverage'
import type { Geometry } from '../geometry/geometry'
import { LOUD, outside, RATIO } from './faulty-pixels'

// A pixel with a wrong dark level reads right in the open, and wrong behind dense parts. So it draws only part of a
// ring, which no gain can even out. It stands out in nearly all of the views in which its neighbours are darkest.

const VIEWS = 65
/** The share at either end of a pixel's range of line integrals that counts as dark, or as open. */
const END = 0.2
const NEARLY_ALL = 0.8
const FEWEST_VIEWS = 6
/** Columns to the neighbours, so that a pair of such pixels is found too. */
const REACH = 2

async function statisticsOf(channel: Channel, { rows, columns }: Geometry, views: readonly number[]) {
  async function eachReading(use: (at: number, beside: number, values: Float32Array) => void) {
    for (const view of views) {
      const values = await channel.lineIntegrals(view)
      for (let start = 0; start < values.length; start += columns)
        for (let at = start + REACH; at < start + columns - REACH; at++)
          use(at, Math.min(values[at - REACH], values[at + REACH]), values)
    }
  }
  const [least, most, dark, loud, excess, inOpen] = [Infinity, -Infinity, 0, 0, 0, 0].map((first) =>
    new Float32Array(rows * columns).fill(first),
  )
  await eachReading((at, beside) => {
    least[at] = Math.min(least[at], beside)
    most[at] = Math.max(most[at], beside)
  })
  await eachReading((at, beside, values) => {
    const by = outside(values[at], values[at - REACH], values[at + REACH])
    const margin = END * (most[at] - least[at])
    if (beside <= least[at] + margin) inOpen[at] += by > LOUD ? 1 : -1
    if (beside < most[at] - margin) return
    dark[at]++
    excess[at] += by
    if (by > LOUD) loud[at]++
  })
  return { dark, loud, inOpen, excess: excess.map((total, at) => total / (dark[at] || 1)) }
}

/** Pixels that are wrong only behind dense parts. */
export async function findDarkFaults(channel: Channel, geometry: Geometry): Promise<number[]> {
  if (isLimitedArc(channel.angles)) return []
  const { rows, columns, centre } = geometry
  const [views, { arc }] = [spread(channel.angles.length, VIEWS), coverageOf(channel.angles)]
  const { dark, loud, inOpen, excess } = await statisticsOf(channel, geometry, views)
  return range(rows * columns).filter((at) => {
    if (loud[at] < Math.max(FEWEST_VIEWS, NEARLY_ALL * dark[at])) return false
    // The wall of a tube about the axis stands out in most open views too.
    if (inOpen[at] >= 0) return false
    const [column, start] = [at % columns, at - (at % columns)]
    // A wire lingers on a pixel where its trace turns back, the longer the nearer it is to the axis.
    const lingering = 2 * degrees(Math.acos(Math.max(1 - REACH / Math.abs(column - centre[0]), -1)))
    if (loud[at] / views.length < (2 * lingering) / Math.min(arc, 360)) return false
    const around = (middle: number, reach: number) =>
      excess.subarray(start + Math.max(middle - reach, 0), start + Math.max(Math.min(middle + reach + 1, columns), 0))
    // Part of such a wall shows on both sides of the axis.
    const isMirrored = around(Math.round(2 * centre[0] - column), 4).some((other) => other > 0.25 * excess[at])
    return !isMirrored && excess[at] > RATIO * median(around(column, 8))
  })
}
