import { clamp, range, sum } from '../../../base/numbers'
import { planeEnds, sliceCount } from '../../../geometry/pet/scanner'
import { lineSums } from '../lines'
import type { CoarseScan } from './coarse-scan'

/** All scatter over single scatter, in a body, and how far that varies. They decide where the tails say little. */
export const USUAL_SCALE = 1.4
const SCALE_SPREAD = 0.4

/** How far the scale varies along the axis, as a share of it. */
const AXIAL_SPREAD = 0.15

/** Multiple scatter is flatter than single. A flat part beyond this share of the single scatter's is something else. */
const MAX_FLAT = 1

/** A line with this many times the expected counts, beyond its noise, crosses activity. */
const STRAY = 1.5
const ROUNDS = 5

/** Sums over bins in the tails. `net` is the counts less their background. */
interface Tail {
  net: number
  counts: number
  single: number
  efficiency: number
}

export interface TailFit {
  /** The standard error of the scale that the tails alone give. It is infinite where there are none. */
  readonly error: number
  /** The scale to use, as a whole and by Z. */
  readonly scale: number
  scaleAt(z: number): number
  /** For each line, the share of it that took part. */
  readonly used: readonly number[]
  /** The counts in lines that were left out for crossing activity, beyond their scatter. */
  readonly stray: number
  /** Whether much of the tails is too flat to be scatter. */
  readonly flat: boolean
}

const totalOf = (tails: readonly Tail[], of: (tail: Tail) => number) => sum(tails.map(of))

/** The least-squares fit of net = slope x single + level x efficiency. Its errors come from the residuals, in any unit. */
function lineThrough(tails: readonly Tail[]) {
  const [net, single, efficiency] = (['net', 'single', 'efficiency'] as const).map((key) =>
    totalOf(tails, (t) => t[key]),
  )
  const lever = (tail: Tail) => tail.single / tail.efficiency - single / efficiency
  const spread = totalOf(tails, (tail) => lever(tail) * tail.single)
  const slope = spread > 0 ? totalOf(tails, (tail) => lever(tail) * tail.net) / spread : 0
  const level = (net - slope * single) / efficiency
  const expected = (tail: Tail) => slope * tail.single + level * tail.efficiency
  const misfit = (weight: (tail: Tail) => number) =>
    Math.sqrt(totalOf(tails, (tail) => (weight(tail) * (tail.net - expected(tail))) ** 2))
  const slopeError = spread > 0 ? misfit(lever) / spread : Infinity
  return { ratio: net / single, ratioError: misfit(() => 1) / single, slope, slopeError, expected }
}

/** A measurement drawn towards what was expected, by the variance of each. */
const drawnTo = (expected: number, spread: number, measured: number, error: number) =>
  Number.isFinite(error + measured) ? expected + (measured - expected) / (1 + (error / spread) ** 2) : expected

/** Too few lines leave no residuals to judge a fit by. */
const MIN_LINES = 20

/**
 * Scales single scatter to the counts in the bins that miss the body. `crossing` is above 0 in those that do not.
 * Nothing is clipped at 0, since most such bins are empty.
 */
export function fitTails({ scanner, measured }: CoarseScan, single: Float32Array, crossing: Float32Array): TailFit {
  const { counts, background, efficiency } = measured
  const [slices, thickness] = [sliceCount(scanner), scanner.ringSpacing / 2]
  const placeOf = (z: number) => clamp(z / thickness + (slices - 1) / 2, 0, slices - 1)
  const sliceOf = planeEnds(scanner).map(([first, second]) => Math.round(placeOf((first + second) / 2)))
  function gathered(count: number, indexOf: (line: number, plane: number) => number): Tail[] {
    const tails = range(count).map(() => ({ net: 0, counts: 0, single: 0, efficiency: 0 }))
    for (let at = 0; at < counts.length; at++) {
      const index = crossing[at] > 0 ? -1 : indexOf(Math.floor(at / sliceOf.length), at % sliceOf.length)
      if (index < 0) continue
      tails[index].net += counts[at] - background[at]
      tails[index].counts += counts[at]
      tails[index].single += single[at]
      tails[index].efficiency += efficiency[at]
    }
    return tails
  }

  const lines = gathered(scanner.views * scanner.bins, (line) => line)
  const open = lines.filter((line) => line.efficiency > 0)
  let kept = open
  let fit = lineThrough(kept)
  for (let round = 0; round < ROUNDS; round++) {
    const { expected } = fit
    const strays = lines.map(
      (line) =>
        line.efficiency > 0 && line.net > STRAY * Math.max(expected(line), line.single) + 4 * Math.sqrt(line.counts),
    )
    // The lines on either side graze the same activity.
    kept = lines.filter((line, at) => line.efficiency > 0 && !strays.slice(Math.max(at - 2, 0), at + 3).includes(true))
    fit = lineThrough(kept)
  }
  const telling = kept.length >= MIN_LINES && Number.isFinite(fit.ratio)
  const highest = (1 + MAX_FLAT) * Math.max(fit.slope + 2 * fit.slopeError, 0)
  const [found, error] = telling ? [Math.min(fit.ratio, highest), fit.ratioError] : [USUAL_SCALE, Infinity]
  const scale = Math.max(drawnTo(USUAL_SCALE, SCALE_SPREAD, found, error), 0)

  const taken = new Set(telling ? kept : [])
  const whole = lineSums(scanner, efficiency)
  const used = lines.map((line, at) => (taken.has(line) ? line.efficiency / whole[at] : 0))
  const bySlice = gathered(slices, (line, plane) => (used[line] ? sliceOf[plane] : -1))
  const variancePerCount = (error * totalOf(bySlice, (t) => t.single)) ** 2 / totalOf(bySlice, (t) => t.counts)
  const departures = bySlice.map((_, slice) => {
    const near = bySlice.slice(Math.max(slice - 1, 0), slice + 2)
    const expected = fit.ratio * totalOf(near, (tail) => tail.single)
    const noise =
      Math.sqrt(
        variancePerCount *
          Math.max(
            totalOf(near, (tail) => tail.counts),
            expected,
          ),
      ) / Math.abs(expected)
    return clamp(drawnTo(1, AXIAL_SPREAD, totalOf(near, (tail) => tail.net) / expected, noise), 0.5, 2)
  })
  return {
    error,
    scale,
    scaleAt(z) {
      const [below, share] = [Math.floor(placeOf(z)), placeOf(z) % 1]
      return scale * ((1 - share) * departures[below] + share * (departures[below + 1] ?? 0))
    },
    used,
    stray: telling ? totalOf(open, (line) => (taken.has(line) ? 0 : line.net - fit.expected(line))) : 0,
    flat: telling && fit.ratio - 3 * fit.ratioError > highest,
  }
}
