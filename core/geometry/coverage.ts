import { mean, range, sum } from '../base/numbers'

/** Which directions a scan saw, in degrees. */
export interface Coverage {
  /** The share of the turn that each view stands for: half the gap to each neighbour, shared with its repeats. */
  readonly weights: number[]
  /** 360 for a full turn, however sparse. */
  readonly arc: number
  /** Where the arc begins, counting upwards. */
  readonly start: number
}

export const withinTurn = (angle: number): number => ((angle % 360) + 360) % 360

/** A gap this many times the usual one is an opening in the arc, not a step. */
const OPENING = 3.5
/** Views closer than this share of a step repeat one another. */
const REPEAT = 0.1

/** The mean step, less the hair's breadths between views that repeat an angle as closely as an encoder can. */
function usualStep(gaps: readonly number[]): number {
  const steps = gaps.filter((gap) => gap > 1e-4)
  const distinct = steps.length > 0 ? mean(steps) : 1
  return steps.length > 0 ? mean(steps.filter((gap) => gap > REPEAT * distinct)) : 1
}

/** An opening of up to `bridged` degrees counts as a step. */
export function coverageOf(angles: readonly number[], bridged = 2): Coverage {
  const folded = angles.map(withinTurn)
  const order = range(angles.length).sort((a, b) => folded[a] - folded[b])
  const gaps = order.map(
    (view, i) => (i + 1 < order.length ? folded[order[i + 1]] : folded[order[0]] + 360) - folded[view],
  )
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0)
  const step = usualStep(gaps.filter((_, i) => i !== widest))
  const open = gaps[widest] > Math.min(OPENING * step, 170) && gaps[widest] > bridged
  const arc = open ? Math.min(360 - gaps[widest] + step, 360) : 360
  if (open) gaps[widest] = step

  const weights = new Array<number>(angles.length)
  let repeats: number[] = []
  for (const i of range(order.length).map((k) => (widest + 1 + k) % order.length)) {
    repeats.push(i)
    if (gaps[i] < REPEAT * step && i !== widest) continue
    const share = sum(repeats.map((k) => gaps[k] + gaps.at(k - 1)!)) / 2 / repeats.length
    for (const k of repeats) weights[order[k]] = share
    repeats = []
  }
  return { weights, arc, start: folded[order[(widest + 1) % order.length]] - step / 2 }
}

/** Degrees. From here on a scan counts as half a turn. */
export const HALF_TURN = 179

/** So far short of half a turn that FBP gives no usable image, and parts of the object stay on the same pixels. */
export const isLimitedArc = (angles: readonly number[]): boolean => coverageOf(angles).arc < 170

/** Angles that count on past a full turn, where a file starts again at 0. */
export function unwrapped(angles: readonly number[]): number[] {
  let turns = 0
  return angles.map((angle, view) => {
    if (view > 0) turns -= Math.round((angle - angles[view - 1]) / 360)
    return angle + 360 * turns
  })
}

export const turnsOf = (angles: readonly number[]): number => Math.abs(unwrapped(angles).at(-1)! - angles[0]) / 360

/** The step from view to view, if it never changes. */
export function evenStep(angles: readonly number[]): number | undefined {
  const step = (angles.at(-1)! - angles[0]) / Math.max(angles.length - 1, 1)
  return angles.every((angle, view) => Math.abs(angles[0] + view * step - angle) < 1e-6) ? step : undefined
}
