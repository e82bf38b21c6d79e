import { extremes, mean, median, range, rootMeanSquare, standardDeviation } from '../base/numbers'
import { airIn, type Air } from '../data/scan/air-level'
import { sampledViews } from '../data/scan/sample'
import type { Channel } from '../data/scan/scan'
import { isLimitedArc } from '../geometry/coverage'
import type { Geometry } from '../geometry/geometry'
import { isHelical } from '../geometry/helix'

// Air at the sides of the detector should read 0. It is told from an object that reaches there by being level: the
// shadow of anything round rises inwards.

/** The least error worth correcting, as a share of the object's deepest shadow. */
const WORTH = 0.01
/** Were a margin's rise to go on to the axis, it would be under this share of that shadow. */
const LEVEL = 0.3

/** A change in the beam moves all of a view. A plate that turns into the margins moves only them. */
function movesWholeViews(sample: Air[]): boolean {
  const [level, whole] = [mean(sample.map((air) => air.level)), mean(sample.map((air) => air.mean))]
  const covariance = mean(sample.map((air) => (air.level - level) * (air.mean - whole)))
  return covariance > 0.3 * standardDeviation(sample.map((air) => air.level)) ** 2
}

/** What air reads: one number, or one for each view if it drifts. Nothing if it reads 0, or cannot be seen. */
export async function findAir(channel: Channel, geometry: Geometry): Promise<number | number[] | undefined> {
  if (geometry.columns < 32) return undefined
  const sample: Air[] = []
  for (const view of sampledViews(channel)) sample.push(airIn(await channel.lineIntegrals(view), geometry))
  const contrast = Math.max(...sample.map((air) => air.contrast))
  const levels = sample.map((air) => air.level)
  const [usual, [least, most]] = [median(levels), extremes(levels)]
  // On a narrow arc, a slab that covers the detector is as level as air.
  const believable = isLimitedArc(channel.angles) ? 0.25 : 1
  const rising = median(sample.map((air) => air.rise / Math.max(air.contrast, 1e-9))) > LEVEL
  if (!(contrast > 0) || rising || usual > believable) return undefined

  const noise = rootMeanSquare(sample.map((air) => air.split)) / 2
  const varying = standardDeviation(levels) > Math.max(3 * noise, 0.5 * WORTH * contrast)
  const drifts = varying && most <= believable && (most - least < 0.1 || isHelical(geometry) || movesWholeViews(sample))
  if (!drifts) {
    const level = varying ? least : usual
    return Math.abs(level) > Math.max(WORTH * contrast, 2 * noise) ? level : undefined
  }

  const all: number[] = []
  for (const view of range(channel.angles.length)) {
    const air = airIn(await channel.lineIntegrals(view), geometry)
    all.push(air.rise > 2 * LEVEL * contrast && air.level > usual ? (all.at(-1) ?? usual) : air.level)
  }
  return all
}

/** The counts stay as they were measured, and the open beam follows them. */
export function withAirAtZero(channel: Channel, air: number | readonly number[]): Channel {
  const levelIn = (view: number) => (typeof air === 'number' ? air : air[view])
  return {
    ...channel,
    exposure: channel.angles.map((_, view) => (channel.exposure?.[view] ?? 1) * Math.exp(-levelIn(view))),
    async lineIntegrals(view, rows) {
      const [values, level] = [await channel.lineIntegrals(view, rows), levelIn(view)]
      for (let at = 0; at < values.length; at++) values[at] -= level
      return values
    },
  }
}
