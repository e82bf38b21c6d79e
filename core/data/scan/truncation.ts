import { clamp } from '../../base/numbers'
import { halfWidths } from '../../geometry/field-of-view'
import type { Geometry } from '../../geometry/geometry'

// An object that reaches past the detector is taken to go on as a cylinder about the axis would, with the value and
// slope that its row has at the edge. The square of a cylinder's profile is a parabola, whatever it is made of.

/** Columns that may be added on a side: as many as reach from the axis to the edge, but never far around an arc. */
export function extensionWidth(geometry: Geometry): number {
  const [, far] = halfWidths(geometry)
  const curved = geometry.type !== 'parallel' && geometry.detector === 'arc'
  const room = curved ? (1.3 * geometry.sourceToDetector) / geometry.pixelSize[0] - far : far
  return Math.max(Math.ceil(Math.min(far, room)), 0)
}

/**
 * A row's value at one of its ends, and how many columns farther out it would reach zero. `outwards` is -1 at the first
 * column and 1 at the last.
 */
export function edgeOf(row: Float32Array, outwards: number, axis: number): { value: number; length: number } {
  const end = outwards < 0 ? 0 : row.length - 1
  const count = Math.min(clamp(Math.round(row.length / 32), 4, 32), row.length)
  let [level, moment] = [0, 0]
  for (let k = 0; k < count; k++) {
    const value = row[end - outwards * k]
    level += value / count
    moment += value * (k - (count - 1) / 2)
  }
  const fall = count > 1 ? (12 * moment) / (count * (count * count - 1)) : 0
  const value = level - (fall * (count - 1)) / 2
  const reach = Math.max(Math.abs(end - axis), 1)
  // Air beside the object, or a fit that overshoots it: nothing was cut off.
  if (value * level <= 0 || value * row[end] <= 0) return { value: 0, length: 0 }
  const bounded = Math.abs(value) > 2 * Math.abs(row[end]) ? row[end] : value
  const length = level / fall > 0 ? reach * (Math.sqrt(1 + (bounded * bounded) / (level * fall * reach)) - 1) : Infinity
  return { value: bounded, length }
}

/** A view with `margins` more columns, in which each row falls to zero. */
export function extendRows(
  view: Float32Array,
  { columns, centre }: Geometry,
  margins: readonly number[],
): Float32Array {
  const width = margins[0] + columns + margins[1]
  const extended = new Float32Array((view.length / columns) * width)
  for (let start = 0, first = margins[0]; start < view.length; start += columns, first += width) {
    const row = view.subarray(start, start + columns)
    extended.set(row, first)
    for (const [side, outwards] of [-1, 1].entries()) {
      const edge = edgeOf(row, outwards, centre[0])
      const end = side * (columns - 1)
      const [reach, length] = [Math.abs(end - centre[0]), Math.min(edge.length, margins[side])]
      for (let k = 1; k < length; k++) {
        const share = 1 - (k * (2 * reach + k)) / (length * (2 * reach + length))
        extended[first + end + outwards * k] = edge.value * Math.sqrt(share)
      }
    }
  }
  return extended
}
