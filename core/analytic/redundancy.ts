import { coverageOf, withinTurn } from '../geometry/coverage'
import { halfWidths, isOffsetScan } from '../geometry/field-of-view'
import type { Geometry } from '../geometry/geometry'
import { degrees, radians, smoothStep } from '../numbers'

/** Degrees over which the ends of a short scan fade in. */
const FADE = 30

/**
 * The radians of rotation that a ray stands for in FBP. A line that is measured twice, from opposite sides, is shared
 * between the two rays by how much each is trusted; trust fades smoothly towards the ends of a short arc and towards
 * the near edge of an offset detector, since the ramp filter would turn a step into streaks.
 */
export function rayShares(
  geometry: Geometry,
  angles: readonly number[],
): (view: number, column: number, fan: number) => number {
  if (geometry.feedPerView !== 0) {
    const step = Math.abs(angles.at(-1)! - angles[0]) / Math.max(angles.length - 1, 1)
    return () => radians(step) / 2
  }
  const { weights, arc, start } = coverageOf(angles)
  if (isOffsetScan(geometry, angles)) {
    const [overlap] = halfWidths(geometry)
    const longSide = Math.sign(geometry.columns - 1 - 2 * geometry.centre[0])
    const trust = (column: number) =>
      smoothStep(0.5 + (longSide * (column - geometry.centre[0])) / (2 * Math.max(overlap, 1e-6)))
    return (view, column) => radians(weights[view]) * trust(column)
  }
  if (arc === 360) return (view) => radians(weights[view]) / 2

  const trust = (angle: number) => {
    const along = withinTurn(angle - start)
    return smoothStep(Math.min(along, arc - along) / FADE)
  }
  return (view, _, fan) => {
    const own = trust(angles[view])
    return (radians(weights[view]) * own) / (own + trust(angles[view] + 180 - 2 * degrees(fan)))
  }
}
