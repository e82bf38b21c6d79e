import { clamp, extremes, radians, smoothStep } from '../../base/numbers'
import { unwrapped, withinTurn } from '../../geometry/coverage'
import { neededArc } from '../../geometry/field-of-view'
import { pixelAtAxis, type Geometry } from '../../geometry/geometry'
import { feedPerTurn, tableHeights } from '../../geometry/helix'
import { offsetDetectorWeights, FADE, oppositeAngle, type RedundancyWeights } from './redundancy'

/** Entries in a table over one turn. */
const NODES = 1440
/** Views count for a slice while it falls within this share of the detector's height, at the axis. */
const USED_HEIGHT = 0.9

/** The views of a helix that a slice is made from. */
export interface HelixWindow {
  readonly first: number
  readonly last: number
  /** For all views together: the rays along any one line share it. */
  shares(): RedundancyWeights
}

/** The trust of all turns together at any angle, from each view's. */
function folded(angles: readonly number[], trust: readonly number[]): (angle: number) => number {
  const table = new Float64Array(NODES + 1)
  for (let view = 1; view < angles.length; view++) {
    const [from, to] = [angles[view - 1], angles[view]].map((angle) => (angle * NODES) / 360)
    for (let node = Math.ceil(Math.min(from, to)); node < Math.max(from, to); node++) {
      const along = (node - from) / (to - from)
      table[((node % NODES) + NODES) % NODES] += trust[view - 1] + along * (trust[view] - trust[view - 1])
    }
  }
  table[NODES] = table[0]
  return (angle) => {
    const place = (withinTurn(angle) * NODES) / 360
    const node = Math.floor(place)
    return table[node] + (place - node) * (table[node + 1] - table[node])
  }
}

/** A view is trusted by how near its source passes the slice, so the rays that are most nearly level count most. */
export function helixWindows(geometry: Geometry, given: readonly number[], thickness: number) {
  const angles = unwrapped(given)
  const heights = tableHeights(geometry, angles.length)
  const [lowest, highest] = extremes(heights)
  const pitch = pixelAtAxis(geometry)[1]
  const minReach = (feedPerTurn(geometry, angles) * (neededArc(geometry, angles) + FADE)) / 720
  const reach = Math.max((USED_HEIGHT * geometry.rows * pitch) / 2, minReach, thickness / 2)
  // Where the source is not level with the middle row, a slice is seen best from above or below.
  const aim = (geometry.centre[1] - (geometry.rows - 1) / 2) * pitch
  const inColumn = offsetDetectorWeights(geometry, angles)
  const fromEnd = (view: number) => Math.min(...[angles[0], angles.at(-1)!].map((end) => Math.abs(angles[view] - end)))
  const gap = (view: number) =>
    Math.abs(angles[Math.min(view + 1, angles.length - 1)] - angles[Math.max(view - 1, 0)]) / 2

  return (z: number): HelixWindow => {
    const room = Math.min(minReach, (highest - lowest) / 2)
    const middle = clamp(z - aim, lowest + room, highest - room)
    const near = (height: number) => Math.abs(height - middle) < reach
    const [first, last] = [heights.findIndex(near), heights.findLastIndex(near)]
    function shares(): RedundancyWeights {
      const trust = heights
        .slice(first, last + 1)
        .map(
          (height, k) =>
            smoothStep(2 * (1 - Math.abs(height - middle) / reach)) * smoothStep(fromEnd(first + k) / FADE),
        )
      const total = folded(angles.slice(first, last + 1), trust)
      return (view, column, fan) => {
        const side = inColumn(column)
        const own = trust[view - first] * side
        const all = total(angles[view]) * side + total(oppositeAngle(angles[view], fan)) * (1 - side)
        return own > 0 ? (radians(gap(view)) * own) / Math.max(all, own) : 0
      }
    }
    return { first, last, shares }
  }
}
