import { extremes, mean, median, quantile, range, rootMeanSquare, standardDeviation } from '../base/numbers'
import { handBack } from '../base/spare-memory'
import { airIn, type Air } from '../data/scan/air-level'
import { sampledViews } from '../data/scan/sample'
import type { Channel } from '../data/scan/scan'
import { isLimitedArc, turnsOf } from '../geometry/coverage'
import type { Geometry } from '../geometry/geometry'
import { isHelical } from '../geometry/helix'

// Air at the sides of the detector should read 0. It is told from an object that reaches there by being level: the
// shadow of anything round rises inwards.

/** The least error worth correcting, as a share of the object's deepest shadow. */
const WORTH = 0.01
/** Were a margin's rise to go on to the axis, it would be under this share of that shadow. */
const LEVEL = 0.3

/** Degrees. A couch covers both sides at once for less of a turn than this. */
const BOTH_SIDES = 90

/** A change in the beam moves all of a view. A plate that turns into the margins moves only them. */
function movesWholeViews(sample: Air[]): boolean {
  const [level, whole] = [mean(sample.map((air) => air.level)), mean(sample.map((air) => air.mean))]
  const covariance = mean(sample.map((air) => (air.level - level) * (air.mean - whole)))
  return covariance > 0.3 * standardDeviation(sample.map((air) => air.level)) ** 2
}

/** A margin's noise, judged so that the edges of an intruder do not count. */
const usualNoise = (sample: Air[]): number => (1.48 * median(sample.map((air) => Math.abs(air.split)))) / 2

/** How many of the sides something comes into, such as a couch or an arm. A change in the beam moves both alike. */
function intrudedSides(sample: Air[]): number {
  const [least, most] = extremes(sample.map(({ sides }) => sides[0] - sides[1]))
  const [low, high] = extremes(sample.map((air) => air.level))
  if (most - least <= Math.max(8 * usualNoise(sample), 0.5 * (high - low))) return 0
  return Math.min(most, -least) > 0.2 * (most - least) ? 2 : 1
}

/** An intruder only ever darkens the sides, so a steady beam leaves a floor that many views share. Drift leaves none. */
function floorOf(levels: number[], noise: number): number | undefined {
  const [least, most] = extremes(levels)
  const third = quantile(levels, 1 / 3)
  return third - least < Math.max(4 * noise, 0.1 * (most - least)) ? quantile(levels, 1 / 6) : undefined
}

/** The levels less their humps that span under `BOTH_SIDES`: a morphological opening, which keeps a steady drift. */
function withoutHumps(levels: number[], angles: readonly number[]): number[] {
  const reach = Math.ceil((levels.length * BOTH_SIDES) / 720 / Math.max(turnsOf(angles), 0.5))
  const near = (values: number[], at: number) => extremes(values.slice(Math.max(at - reach, 0), at + reach + 1))
  const padded = [
    ...new Array<number>(reach).fill(levels[0]),
    ...levels,
    ...new Array<number>(reach).fill(levels.at(-1)!),
  ]
  const lowest = padded.map((_, at) => near(padded, at)[0])
  return levels.map((_, view) => near(lowest, view + reach)[1])
}

/** What air reads: one number, or one for each view if it drifts. Nothing if it reads 0, or cannot be seen. */
export async function findAir(channel: Channel, geometry: Geometry): Promise<number | number[] | undefined> {
  if (geometry.columns < 32) return undefined
  async function airOf(view: number): Promise<Air> {
    const values = await channel.lineIntegrals(view)
    const air = airIn(values, geometry)
    handBack(values)
    return air
  }
  const sample: Air[] = []
  for (const view of sampledViews(channel)) sample.push(await airOf(view))
  const contrast = Math.max(...sample.map((air) => air.contrast))
  const usual = median(sample.map((air) => air.level))
  // On a narrow arc, a slab that covers the detector is as level as air.
  const believable = isLimitedArc(channel.angles) ? 0.25 : 1
  const rising = median(sample.map((air) => air.rise / Math.max(air.contrast, 1e-9))) > LEVEL
  if (!(contrast > 0) || rising || usual > believable) return undefined

  const intruded = intrudedSides(sample)
  const noise = intruded > 0 ? usualNoise(sample) : rootMeanSquare(sample.map((air) => air.split)) / 2
  const ifWorthIt = (level: number) => (Math.abs(level) > Math.max(WORTH * contrast, 2 * noise) ? level : undefined)
  if (standardDeviation(sample.map((air) => air.level)) <= Math.max(3 * noise, 0.5 * WORTH * contrast))
    return ifWorthIt(usual)

  const levelOf = (air: Air) => (intruded > 0 ? Math.min(...air.sides) : air.level)
  const floor = intruded > 0 ? floorOf(sample.map(levelOf), noise) : undefined
  if (floor !== undefined) return ifWorthIt(floor)
  const cleared = (levels: number[]) => (intruded === 2 ? withoutHumps(levels, channel.angles) : levels)
  const levels = cleared(sample.map(levelOf))
  const [least, most] = extremes(levels)
  const clear = sample.map((air, at) => ({ ...air, level: levels[at] }))
  const drifts = most <= believable && (most - least < 0.1 || isHelical(geometry) || movesWholeViews(clear))
  if (!drifts || (intruded === 2 && most - least < WORTH * contrast)) return ifWorthIt(least)

  const all: number[] = []
  for (const view of range(channel.angles.length)) {
    const air = await airOf(view)
    all.push(air.rise > 2 * LEVEL * contrast && levelOf(air) > usual ? (all.at(-1) ?? usual) : levelOf(air))
  }
  return cleared(all)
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
