import { median, radians, spread } from '../base/numbers'
import { openBeamIn, type Channel } from '../data/scan/scan'
import type { Geometry } from '../geometry/geometry'
import { withReplaced } from './correction'
import { outside } from './faulty-pixels'
import { fillGaps } from './fill'

/** Standard deviations by which an outlier lies beyond the pixels on either side. */
const SIGMAS = 5
/** And the least line integral, for data with no noise. */
const MIN_SPIKE = 0.03

/** Up to two pixels wide. */
const spikeAt = (values: Float32Array, at: number): number => outside(values[at], values[at - 2], values[at + 2])

/** The noise of a view's line integrals where their mean count is 1; it falls with the root of the count. */
function noiseScale(values: Float32Array, counts: (at: number) => number): number {
  const places = spread(values.length - 4, 2000).map((at) => at + 2)
  const curvatures = places.map(
    (at) => Math.abs(2 * values[at] - values[at - 2] - values[at + 2]) * Math.sqrt(counts(at)),
  )
  return median(curvatures) / (0.6745 * Math.sqrt(6))
}

/**
 * Replaces specks that show in one view only, as a stray photon on the sensor makes. A small part of the object shows
 * in the views before and after too, nearby, and stays. `found` is told how many there are in a view.
 */
export function withoutOutliers(
  channel: Channel,
  geometry: Geometry,
  found: (view: number, count: number) => void,
): Channel {
  const { columns } = geometry
  const { angles } = channel
  return withReplaced(channel, async (values, view) => {
    const open = openBeamIn(channel, view)
    const counts = (at: number) => (open?.[at] ?? 1) * Math.exp(-Math.max(values[at - 2], values[at + 2]))
    const noise = noiseScale(values, counts)
    let specks: number[] = []
    for (let start = 0; start < values.length; start += columns) {
      for (let at = start + 2; at < start + columns - 2; at++) {
        const spike = spikeAt(values, at)
        if (spike > MIN_SPIKE && spike > (SIGMAS * noise) / Math.sqrt(counts(at))) specks.push(at)
      }
    }

    // On a slope, a speck also makes the pixel that is compared with it stand out.
    specks = specks.filter((at) => [at - 2, at + 2].every((other) => !(spikeAt(values, other) > spikeAt(values, at))))
    const sign = (view: Float32Array, at: number) => Math.sign(view[at] - view[at - 2])
    for (const other of [view - 1, view + 1].filter((index) => index >= 0 && index < angles.length)) {
      if (specks.length === 0) break
      const next = await channel.lineIntegrals(other)
      const travel = Math.ceil(0.7 * columns * Math.abs(Math.sin(radians(angles[other] - angles[view])))) + 1
      const seenAgain = (at: number, shift: number) =>
        sign(next, at + shift) === sign(values, at) && spikeAt(next, at + shift) > 0.4 * spikeAt(values, at)
      specks = specks.filter((at) => {
        for (let shift = -travel; shift <= travel; shift++)
          if (seenAgain(at, shift) || seenAgain(at, shift - columns) || seenAgain(at, shift + columns)) return false
        return true
      })
    }
    found(view, specks.length)
    for (const at of specks) values[at] = NaN
    if (specks.length > 0) fillGaps(values, columns)
  })
}
