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
    const inner = place >= 3 && place < length - 3
    let total = 0
    for (let k = -3; k <= 3; k++)
      total += SMOOTHING[k + 3] * values[at + (inner ? k : clamp(place + k, 0, length - 1) - place) * stride]
    result[at] = total
  }
  return result
}

/** The means of blocks of `across` by `down` pixels. */
function shrunk(
  values: Float32Array,
  width: number,
  [columns, rows]: number[],
  [across, down]: number[],
): Float32Array {
  const frame = new Float32Array(rows * columns)
  const share = 1 / (across * down)
  for (let row = 0; row < rows * down; row++) {
    const first = Math.floor(row / down) * columns
    for (let to = first, from = row * width; to < first + columns; to++)
      for (let k = 0; k < across; k++) frame[to] += share * values[from++]
  }
  return frame
}

/** Columns by which a view's shifts of source and detector move the shadow of the axis. */
function swayOf({ shifts, type, sourceToAxis, sourceToDetector, pixelSize }: Geometry, view: number): number {
  const { source, detector } = shifts?.[view] ?? {}
  const lever = type === 'parallel' ? 0 : sourceToDetector / sourceToAxis - 1
  return -((source?.[0] ?? 0) * lever + (detector?.[0] ?? 0)) / pixelSize[0]
}

/** Each view's place along the path, in degrees, and some views in that order. */
function pathOf(angles: readonly number[], geometry: Geometry, most: number, among = range(angles.length)) {
  const helical = isHelical(geometry)
  const { arc, start } = coverageOf(angles)
  const along = helical ? unwrapped(angles) : angles.map((angle) => withinTurn(angle - start))
  const [low, high] = extremes(along)
  const distinct = among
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

/** Limits that make a stack quicker and rougher. */
interface Economy {
  readonly views?: number[]
  readonly most?: number
  readonly rows?: number
}

/** Some views, small and smooth, to be read at any angle: all of their rows if `tall`, else the central ones as one. */
export async function stackOf(channel: Channel, geometry: Geometry, tall: boolean, economy: Economy = {}) {
  const { centre, pixelSize } = geometry
  const central = range(geometry.rows).filter((row) => Math.abs(row - clamp(centre[1], 0, geometry.rows - 1)) <= 1.5)
  const band: Rows = tall ? [0, geometry.rows] : [central[0], central.length]
  const across = tall ? Math.ceil(geometry.columns / MAX_COLUMNS) : 1
  const down = tall ? Math.ceil(geometry.rows / (economy.rows ?? MAX_ROWS)) : band[1]
  const [columns, rows] = [Math.floor(geometry.columns / across), Math.floor(band[1] / down)]
  const most = Math.min(economy.most ?? MAX_VIEWS, Math.floor(MAX_PIXELS / (rows * columns)))
  const path = pathOf(channel.angles, geometry, most, economy.views)
  const { places, arc, closed } = path

  const frames: Float32Array[] = []
  for (const view of path.views) {
    const values = bandOf(await channel.lineIntegrals(view, band), geometry.columns, band)
    const smooth = smoothed(shrunk(values, geometry.columns, [columns, rows], [across, down]), columns, 1)
    frames.push(rows > 1 && !isHelical(geometry) ? smoothed(smooth, rows, columns) : smooth)
  }
  const allHeights = tableHeights(geometry, channel.angles.length)
  const heights = path.views.map((view) => allHeights[view])
  const sways = path.views.map((view) => swayOf(geometry, view))
  const slack = closed ? 0 : arc / frames.length
  if (closed) {
    places.push(places[0] + 360)
    frames.push(frames[0])
    heights.push(heights[0])
    sways.push(sways[0])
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
    if (rows === 1 && roll === 0) return blend(place, (view) => pixel(frames[view], column + sways[view] + offset, 0))
    const cosine = hasIndependentRows(geometry) ? 1 : Math.cos(fanAngle(geometry, centre[0] + offset))
    const rowsInMm = 1 / (pixelAtAxis(geometry)[1] * (geometry.detector === 'arc' ? cosine : cosine * cosine))
    const [cos, sin, aspect] = [Math.cos(radians(roll)), Math.sin(radians(roll)), pixelSize[1] / pixelSize[0]]
    return blend(place, (view) => {
      const up = rows === 1 ? 0 : (z - heights[view]) * rowsInMm
      return pixel(
        frames[view],
        column + sways[view] + offset * cos + up * aspect * sin,
        centre[1] - up * cos + (offset * sin) / aspect,
      )
    })
  }

  const heightAt = (place: number) => blend(place, (view) => heights[view])
  return { ...path, geometry, tall: rows > 1, frames, locate, heightAt, ray }
}
