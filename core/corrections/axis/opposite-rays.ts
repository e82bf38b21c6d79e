import { clamp, degrees, mean, range, spread, sum } from '../../base/numbers'
import { fanAngle, pixelAtAxis } from '../../geometry/geometry'
import { isHelical } from '../../geometry/helix'
import type { Alignment, ViewStack } from './view-stack'

// Every line through the object that is measured twice, from opposite sides, must read the same. The axis is the
// column about which they do. In a cone or a helix two such rays slope, and are paired where they cross midway.

export interface Fit extends Alignment {
  /** The opposite rays' mean square difference there, as a share of their variance. */
  readonly mismatch: number
  /** Standard errors, from how far parts of the scan disagree. */
  readonly uncertainty: Alignment
}

/** Parts of the scan that are fitted on their own. */
const PARTS = 8
/** Columns. Interpolation between pixels allows no better. */
const FINEST = 0.05
/** Degrees. */
const MAX_ROLL = 10

/** Degrees. A shorter arc has no opposite rays. */
export const OPPOSING_ARC = 178
/** Fewer rows than this show too little of a roll. */
export const MIN_ROWS = 8

/** The rays within `reach` columns of an axis against their opposites. With `sense` -1, as if the angles ran backwards. */
export function compare(
  stack: ViewStack,
  trial: Alignment,
  reach: number,
  [turns, rays]: readonly number[],
  sense = 1,
) {
  const { geometry, arc, closed } = stack
  const pitch = pixelAtAxis(geometry)[1]
  const aim = (geometry.centre[1] - (geometry.rows - 1) / 2) * pitch
  const differences = new Float64Array(PARTS)
  let [count, total, squares] = [0, 0, 0]
  for (let ray = 0; ray < rays; ray++) {
    const offset = reach * ((2 * ray + 1) / rays - 1)
    const gap = 180 - 2 * sense * degrees(fanAngle(geometry, geometry.centre[0] + offset))
    // The angles whose opposite is in the arc too; on a bare half turn, only the arc's two ends.
    const room = closed ? 360 : arc - gap
    for (let turn = 0; turn < (room > 0 || stack.tall ? turns : 1); turn++) {
      const angle = room > 0 ? (room * (turn + 0.5)) / turns : room / 2
      const near = stack.locate(angle)
      const far = stack.locate(angle + gap)
      const from = stack.heightAt(near)
      const to = stack.heightAt(far)
      const shared = Math.max((geometry.rows - 1) * pitch - Math.abs(to - from), 0)
      const scatter = turn * 0.618034 + ray * 0.754878
      const z = (from + to) / 2 + aim + 0.85 * shared * (scatter - Math.floor(scatter) - 0.5)
      const here = stack.ray(trial, near, offset, z)
      const there = stack.ray(trial, far, -offset, z)
      if (Number.isNaN(here + there)) continue
      count++
      differences[(Math.floor((PARTS * ray) / rays) + Math.floor((PARTS * turn) / turns)) % PARTS] +=
        (here - there) ** 2
      total += here + there
      squares += here ** 2 + there ** 2
    }
  }
  return count < 8
    ? { parts: differences.fill(1), variance: 0 }
    : { parts: differences.map((part) => part / count / 2), variance: squares / count / 2 - (total / count / 2) ** 2 }
}

/** Nothing where the views show nothing. The roll stays at `roll` unless `withRoll` is set. */
export function fitOppositeRays(stack: ViewStack, roll: number, withRoll: boolean): Fit | undefined {
  const { columns, rows, pixelSize } = stack.geometry
  const reachOf = (column: number) => Math.min(column, columns - 1 - column)

  // Air agrees with air anywhere, so a little of the scan's own variance is added to both sides of the ratio.
  const candidates = spread(Math.floor(0.88 * columns), 240).map((column) => column + 0.06 * columns)
  const coarse = candidates.map((column) => compare(stack, { column, roll }, reachOf(column), [12, 96]))
  const hedge = 0.01 * Math.max(...coarse.map(({ variance }) => variance))
  if (!(hedge > 0)) return undefined
  const scores = coarse.map(({ parts, variance }) => (sum(parts) + hedge) / (variance + hedge))
  let best: Alignment = { column: candidates[scores.indexOf(Math.min(...scores))], roll }

  const reach = 0.95 * reachOf(best.column)
  const sizes = [isHelical(stack.geometry) ? 96 : 48, Math.min(columns, stack.tall ? 256 : 512)]
  function partsAt(trial: Alignment): Float64Array {
    const { parts, variance } = compare(stack, trial, reach, sizes)
    return parts.map((part) => part / Math.max(variance, hedge))
  }
  // The roll that moves the detector's corner by one column.
  const rollUnit = degrees(2 / Math.hypot(columns, (rows * pixelSize[1]) / pixelSize[0]))
  const moved = (across: number, around: number): Alignment => ({
    column: clamp(best.column + across, 1, columns - 2),
    roll: withRoll ? clamp(best.roll + around * rollUnit, -MAX_ROLL, MAX_ROLL) : roll,
  })
  const moves = [
    [1, 0],
    [-1, 0],
    ...(withRoll
      ? [
          [0, 1],
          [0, -1],
          [1, 1],
          [-1, -1],
          [1, -1],
          [-1, 1],
        ]
      : []),
  ]
  let mismatch = sum(partsAt(best))
  for (let step = Math.max(columns / 100, 1), tries = 0; step > 0.01 && tries < 60; tries++) {
    const before = mismatch
    for (const [across, around] of moves) {
      const trial = moved(step * across, step * around)
      const found = sum(partsAt(trial))
      if (found < mismatch) [best, mismatch] = [trial, found]
    }
    if (mismatch === before) step /= 2
  }

  /** Each part's slope, over the whole's curvature, is how far that part would move the least. */
  function errorAlong(across: number, around: number): number {
    const [behind, ahead] = [partsAt(moved(-across, -around)), partsAt(moved(across, around))]
    const curvature = sum(behind) + sum(ahead) - 2 * mismatch
    const pulls = range(PARTS).map((part) => (PARTS * (ahead[part] - behind[part])) / 2 / curvature)
    const variance = mean(pulls.map((pull) => (pull - mean(pulls)) ** 2))
    return curvature > 1e-6 ? Math.max(Math.sqrt(variance / (PARTS - 1)), FINEST) : columns
  }
  const uncertainty = { column: errorAlong(1, 0), roll: withRoll ? rollUnit * errorAlong(0, 1) : 0 }
  return { ...best, mismatch, uncertainty }
}
