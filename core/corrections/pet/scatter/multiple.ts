import { clamp, range, sum } from '../../../base/numbers'
import { AROUND } from './nodes'

// Both figures come from tracked photons in bodies of 220 to 400 mm, with windows from 350 and from 425 keV.

/** Multiple over single scatter, for each unit of scatter over trues. */
const GROWTH = 0.3
/** In nodes: how far a further turn moves each end of a line. */
const SIGMA = 2

const REACH = 3 * SIGMA
const TAPS = range(2 * REACH + 1).map((tap) => Math.exp(-(((tap - REACH) / SIGMA) ** 2) / 2))

/** Around the ring, at the end whose nodes are `stride` values apart. */
function blurredEnd(values: Float32Array, stride: number): Float32Array {
  const [blurred, lap] = [new Float32Array(values.length), AROUND * stride]
  for (const [tap, height] of TAPS.entries()) {
    const [weight, shift] = [height / sum(TAPS), (AROUND + tap - REACH) * stride]
    for (let first = 0; first < values.length; first += lap)
      for (let at = 0; at < lap; at++) blurred[first + at] += weight * values[first + ((at + shift) % lap)]
  }
  return blurred
}

/**
 * Single scatter on the nodes, with a part of it blurred as multiple scatter is. The total stays. Without this, a fit to
 * the tails puts a tenth too much scatter into a trunk.
 */
export function withMultipleScatter(single: Float32Array, scatterOverTrues: number): Float32Array {
  const share = GROWTH * clamp(scatterOverTrues, 0, 2)
  if (!(share > 0)) return single
  const blurred = blurredEnd(blurredEnd(single, single.length / AROUND), single.length / AROUND ** 2)
  return single.map((value, at) => (value + share * blurred[at]) / (1 + share))
}
