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
  const [far, near, next, own] = SMOOTHING
  for (let start = 0, place = 0; start < values.length; start += stride, place = place + 1 < length ? place + 1 : 0) {
    for (let at = start; at < start + stride; at++) {
      let total = 0
      if (place >= 3 && place < length - 3) {
        total = own * values[at] + next * (values[at - stride] + values[at + stride])
        total += near * (values[at - 2 * stride] + values[at + 2 * stride])
        total += far * (values[at - 3 * stride] + values[at + 3 * stride])
      } else {
        for (let k = -3; k <= 3; k++)
          total += SMOOTHING[k + 3] * values[at + (clamp(place + k, 0, length - 1) - place) * stride]
      }
      result[at] = total
    }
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

  // A fit asks for millions of rays, so these make no closure or list, and keep what the next ray will share.
  const viewBefore = (place: number) => clamp(Math.floor(place), 0, frames.length - 2) | 0
  const [aspect, rowPitch] = [pixelSize[1] / pixelSize[0], pixelAtAxis(geometry)[1]]
  const last = { roll: 0, cos: 1, sin: 0, offset: NaN, rowsInMm: 0 }

  function rowsInMmAt(offset: number): number {
    const cosine = hasIndependentRows(geometry) ? 1 : Math.cos(fanAngle(geometry, centre[0] + offset))
    return 1 / (rowPitch * (geometry.detector === 'arc' ? cosine : cosine * cosine))
  }

  /** The ray `offset` columns from the axis, that is at height `z` where it passes the axis most closely. */
  function ray({ column, roll }: Alignment, place: number, offset: number, z: number): number {
    if (Number.isNaN(place)) return NaN
    if (roll !== last.roll) Object.assign(last, { roll, cos: Math.cos(radians(roll)), sin: Math.sin(radians(roll)) })
    if (rows > 1 && Math.abs(offset) !== last.offset) {
      last.offset = Math.abs(offset)
      last.rowsInMm = rowsInMmAt(offset)
    }
    const { cos, sin, rowsInMm } = last
    const low = viewBefore(place)
    let total = 0
    for (let view = low; view <= low + 1; view++) {
      const up = rows === 1 ? 0 : (z - heights[view]) * rowsInMm
      const x = (column + sways[view] + offset * cos + up * aspect * sin - (across - 1) / 2) / across
      const y = rows === 1 ? 0 : (centre[1] - up * cos + (offset * sin) / aspect - (down - 1) / 2) / down
      if (!(x >= -0.5 && x <= columns - 0.5 && y >= 0 && y <= rows - 1)) return NaN
      const left = Math.min(x | 0, columns - 2)
      const top = Math.min(y | 0, Math.max(rows - 2, 0))
      const frame = frames[view]
      const at = top * columns + left
      let value = frame[at] + (x - left) * (frame[at + 1] - frame[at])
      if (rows > 1) {
        const lower = frame[at + columns] + (x - left) * (frame[at + columns + 1] - frame[at + columns])
        value += (y - top) * (lower - value)
      }
      total += value * (view === low ? low + 1 - place : place - low)
    }
    return total
  }

  function heightAt(place: number): number {
    const low = viewBefore(place)
    return heights[low] + (place - low) * (heights[low + 1] - heights[low])
  }
  return { ...path, geometry, tall: rows > 1, frames, locate, heightAt, ray }
}
