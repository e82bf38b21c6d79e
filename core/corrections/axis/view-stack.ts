import { clamp, extremes, intervalOf, radians, range } from '../../base/numbers'
import { bandOf } from '../../data/scan/crop'
import type { Channel, Rows } from '../../data/scan/scan'
import { coverageOf, unwrapped, withinTurn } from '../../geometry/coverage'
import { fanAngle, hasIndependentRows, pixelAtAxis, type Geometry } from '../../geometry/geometry'
import { isHelical, tableHeights } from '../../geometry/helix'

const MAX_VIEWS = 720
const MAX_PIXELS = 2 ** 24
const MAX_COLUMNS = 1024
const MAX_ROWS = 64
/** Views. A helix too long to keep so many in each turn is judged by its middle turns. */
const MIN_IN_TURN = 90

/** Smoothed, or interpolation would lower the noise and favour half pixels. */
const SMOOTHING = [1, 6, 15, 20, 15, 6, 1].map((weight) => weight / 64)

function smoothed(values: Float32Array, length: number, stride: number): Float32Array {
  const result = new Float32Array(values.length)
  for (let at = 0; at < values.length; at++) {
    const place = Math.floor(at / stride) % length
    for (let k = 0; k < SMOOTHING.length; k++)
      result[at] += SMOOTHING[k] * values[at + (clamp(place + k - 3, 0, length - 1) - place) * stride]
  }
  return result
}

/** Each view's place along the path, in degrees, and some views in that order. */
function pathOf(angles: readonly number[], geometry: Geometry, most: number) {
  const helical = isHelical(geometry)
  const { arc, start } = coverageOf(angles)
  const along = helical ? unwrapped(angles) : angles.map((angle) => withinTurn(angle - start))
  const [low, high] = extremes(along)
  const distinct = range(along.length)
    .filter((view) => !helical || Math.abs(2 * along[view] - low - high) <= (360 * most) / MIN_IN_TURN)
    .sort((a, b) => along[a] - along[b])
    .filter((view, i, sorted) => i === 0 || along[view] - along[sorted[i - 1]] > 1e-3)
  const count = Math.min(distinct.length, most)
  const views = range(count).map((i) => distinct[Math.round((i * (distinct.length - 1)) / Math.max(count - 1, 1))])
  const origin = helical ? along[views[0]] : 0
  const places = views.map((view) => along[view] - origin)
  return { views, places, arc: helical ? places.at(-1)! : arc, closed: !helical && arc === 360, start }
}

/** Where the axis lies on the detector. */
export interface Alignment {
  readonly column: number
  /** Degrees. */
  readonly roll: number
}

export type ViewStack = Awaited<ReturnType<typeof stackOf>>

/** Some views, small and smooth, to be read at any angle: all of their rows if `tall`, else the central ones as one. */
export async function stackOf(channel: Channel, geometry: Geometry, tall: boolean) {
  const { centre, pixelSize } = geometry
  const central = range(geometry.rows).filter((row) => Math.abs(row - clamp(centre[1], 0, geometry.rows - 1)) <= 1.5)
  const band: Rows = tall ? [0, geometry.rows] : [central[0], central.length]
  const across = tall ? Math.ceil(geometry.columns / MAX_COLUMNS) : 1
  const down = tall ? Math.ceil(geometry.rows / MAX_ROWS) : band[1]
  const [columns, rows] = [Math.floor(geometry.columns / across), Math.floor(band[1] / down)]
  const path = pathOf(channel.angles, geometry, Math.min(MAX_VIEWS, Math.floor(MAX_PIXELS / (rows * columns))))
  const { places, arc, closed } = path

  const frames: Float32Array[] = []
  for (const view of path.views) {
    const values = bandOf(await channel.lineIntegrals(view, band), geometry.columns, band)
    const frame = new Float32Array(rows * columns)
    for (let row = 0; row < rows * down; row++) {
      const [from, to] = [row * geometry.columns, Math.floor(row / down) * columns]
      for (let column = 0; column < columns * across; column++)
        frame[to + Math.floor(column / across)] += values[from + column] / (across * down)
    }
    const smooth = smoothed(frame, columns, 1)
    frames.push(rows > 1 && !isHelical(geometry) ? smoothed(smooth, rows, columns) : smooth)
  }
  const allHeights = tableHeights(geometry, channel.angles.length)
  const heights = path.views.map((view) => allHeights[view])
  const slack = closed ? 0 : arc / frames.length
  if (closed) {
    places.push(places[0] + 360)
    frames.push(frames[0])
    heights.push(heights[0])
  }

  /** The view before an angle, and how far on to the next it lies. It reaches a little past the ends of an arc. */
  function locate(angle: number): number {
    const first = places[0] - slack
    const turned = isHelical(geometry) ? angle : first + withinTurn(angle - first)
    if (turned < first || turned > places.at(-1)! + slack) return NaN
    const low = intervalOf(places, turned)
    return low + (turned - places[low]) / (places[low + 1] - places[low])
  }

  function blend(place: number, value: (view: number) => number): number {
    if (Number.isNaN(place)) return NaN
    const low = clamp(Math.floor(place), 0, frames.length - 2)
    const first = value(low)
    return first + (place - low) * (value(low + 1) - first)
  }

  function pixel(frame: Float32Array, column: number, row: number): number {
    const x = (column - (across - 1) / 2) / across
    const y = rows === 1 ? 0 : (row - (down - 1) / 2) / down
    if (!(x >= -0.5 && x <= columns - 0.5 && y >= 0 && y <= rows - 1)) return NaN
    const [left, top] = [clamp(Math.floor(x), 0, columns - 2), Math.min(Math.floor(y), Math.max(rows - 2, 0))]
    const along = (at: number) => frame[at] + (x - left) * (frame[at + 1] - frame[at])
    const upper = along(top * columns + left)
    return rows === 1 ? upper : upper + (y - top) * (along((top + 1) * columns + left) - upper)
  }

  /** The ray `offset` columns from the axis, that is at height `z` where it passes the axis most closely. */
  function ray({ column, roll }: Alignment, place: number, offset: number, z: number): number {
    const cosine = hasIndependentRows(geometry) ? 1 : Math.cos(fanAngle(geometry, centre[0] + offset))
    const rowsInMm = 1 / (pixelAtAxis(geometry)[1] * (geometry.detector === 'arc' ? cosine : cosine * cosine))
    const [cos, sin, aspect] = [Math.cos(radians(roll)), Math.sin(radians(roll)), pixelSize[1] / pixelSize[0]]
    return blend(place, (view) => {
      const up = rows === 1 ? 0 : (z - heights[view]) * rowsInMm
      return pixel(
        frames[view],
        column + offset * cos + up * aspect * sin,
        centre[1] - up * cos + (offset * sin) / aspect,
      )
    })
  }

  const heightAt = (place: number) => blend(place, (view) => heights[view])
  return { ...path, geometry, tall: rows > 1, frames, locate, heightAt, ray }
}
