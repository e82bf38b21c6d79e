import { degrees, radians, smoothStep } from '../../base/numbers'
import { coverageOf, withinTurn } from '../../geometry/coverage'
import { BRIDGED, halfWidths, isOffsetScan } from '../../geometry/field-of-view'
import type { Geometry } from '../../geometry/geometry'

// A line that is measured twice, from opposite sides, is shared between the two rays by how much each is trusted.
// Trust fades smoothly towards the ends of an arc and towards the near edge of an offset detector, since the ramp
// filter would turn a step into streaks.
//
// On a short scan a ray at view angle β and fan angle γ has the weight c(β) / (c(β) + c(β + 180° - 2γ)), where the
// trust c rises from 0 to 1 over FADE degrees at each end. As with Parker's weights (1982), a line's two rays sum to 1.
// But his are made for an arc of exactly 180° plus the fan, and rise as sin² across each column's whole overlap, which
// shrinks to nothing at one edge of the fan. These take any arc and uneven views, and fade over the same angle in
// every column. Away from the ends both rays count 1/2, which gives the least noise.

/** The radians of rotation that a ray stands for in FBP. `fan` is its angle to the central ray, in radians. */
export type RedundancyWeights = (view: number, column: number, fan: number) => number

/** Degrees over which the ends of a short scan fade in. */
export const FADE = 30

/** The view from which a ray is measured in the opposite direction. */
export const oppositeAngle = (angle: number, fan: number): number => angle + 180 - 2 * degrees(fan)

/** The trust in a column, and its mirror image's, add up to 1. */
export function offsetDetectorWeights(geometry: Geometry, angles: readonly number[]): (column: number) => number {
  if (!isOffsetScan(geometry, angles)) return () => 0.5
  const [overlap] = halfWidths(geometry)
  const longSide = Math.sign(geometry.columns - 1 - 2 * geometry.centre[0])
  return (column) => smoothStep(0.5 + (longSide * (column - geometry.centre[0])) / (2 * Math.max(overlap, 1e-6)))
}

export function circularRedundancy(geometry: Geometry, angles: readonly number[]): RedundancyWeights {
  const { weights, arc, start } = coverageOf(angles, isOffsetScan(geometry, angles) ? BRIDGED : undefined)
  const inColumn = offsetDetectorWeights(geometry, angles)
  if (arc === 360) return (view, column) => radians(weights[view]) * inColumn(column)

  const trust = (angle: number) => {
    const along = withinTurn(angle - start)
    return smoothStep(Math.min(along, arc - along) / FADE)
  }
  return (view, _, fan) => {
    const own = trust(angles[view])
    return (radians(weights[view]) * own) / (own + trust(oppositeAngle(angles[view], fan)))
  }
}
