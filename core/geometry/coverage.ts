import { mean, range } from '../numbers'

/** Which directions a scan saw, in degrees. */
export interface Coverage {
  /** The share of the turn that each view stands for: half the gap to each neighbour. */
  readonly weights: number[]
  /** 360 for a full turn, however sparse. */
  readonly arc: number
  /** Where the arc begins, counting upwards. */
  readonly start: number
}

export const withinTurn = (angle: number): number => ((angle % 360) + 360) % 360

/** A gap this many times the usual one is an opening in the arc, not a step. */
const OPENING = 3.5

export function coverageOf(angles: readonly number[]): Coverage {
  const folded = angles.map(withinTurn)
  const order = range(angles.length).sort((a, b) => folded[a] - folded[b])
  const gaps = order.map(
    (view, i) => (i + 1 < order.length ? folded[order[i + 1]] : folded[order[0]] + 360) - folded[view],
  )
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0)
  const steps = gaps.filter((gap, i) => i !== widest && gap > 1e-4)
  const step = steps.length > 0 ? mean(steps) : 1
  const open = gaps[widest] > Math.min(OPENING * step, 170) && gaps[widest] > 2
  const arc = open ? Math.min(360 - gaps[widest] + step, 360) : 360
  if (open) gaps[widest] = step

  const weights = new Array<number>(angles.length)
  order.forEach((view, i) => (weights[view] = (gaps[i] + gaps.at(i - 1)!) / 2))
  return { weights, arc, start: folded[order[(widest + 1) % order.length]] - step / 2 }
}
