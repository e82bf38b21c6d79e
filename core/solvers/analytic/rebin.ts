import { clamp, extremes, range } from '../../base/numbers'
import { handBack } from '../../base/spare-memory'
import type { Projections } from '../../data/scan/scan'
import { extendRows, extensionWidth } from '../../data/scan/truncation'
import { isOffsetScan } from '../../geometry/field-of-view'
import { aheadOf, hasIndependentRows, posesOf, type Geometry, type Pose } from '../../geometry/geometry'
import { dot, subtract } from '../../geometry/vector'
import { cubicWeights, type ParallelViews } from './parallel-views'
import { offsetDetectorWeights } from './redundancy'

// Rebinning takes two steps: along each measured view's rows to even distances from the axis, and then from view to view.
// Both are cubic, since two more linear interpolations would soften the image visibly.

/** One cubic interpolation lowers a frequency of f cycles a column by about this times sin⁴ πf, on average. */
const SOFTENING = 0.5

/** A filter's taps, but for the last two, with that loss made up. */
export function sharpened(taps: Float32Array): Float32Array {
  const at = (index: number) => taps[Math.abs(index)]
  const fourthDifference = (n: number) => at(n - 2) - 4 * at(n - 1) + 6 * at(n) - 4 * at(n + 1) + at(n + 2)
  return taps.slice(0, -2).map((tap, n) => tap + (SOFTENING / 16) * fourthDifference(n))
}

/** The column, with a fraction, whose rays pass the axis at `offset`. */
function columnFinder(geometry: Geometry, pose: Pose): (offset: number) => number {
  const { centre, pixelSize, type, detector } = geometry
  const [ahead, toSource] = [aheadOf(pose), subtract(pose.source, pose.detector)]
  const [side, depth] = [dot(pose.source, pose.across), -dot(pose.source, ahead)]
  const middle = centre[0] + dot(toSource, pose.across) / pixelSize[0]
  if (type === 'parallel') return (offset) => middle + (offset - side) / pixelSize[0]
  const [focal, aside, distance] = [
    -dot(toSource, ahead) / pixelSize[0],
    Math.atan2(side, depth),
    Math.hypot(side, depth),
  ]
  return (offset) => {
    const angle = Math.asin(clamp(offset / distance, -1, 1)) - aside
    return middle + focal * (detector === 'arc' ? angle : Math.tan(angle))
  }
}

/** For each column and row: the cosine of the ray's slope, the share of an offset detector, and FBP's scale. */
function gainsOf(parallel: ParallelViews, angles: readonly number[]): Float32Array {
  const { geometry, columns, step, spacing } = parallel
  const { rows, centre, pixelSize, sourceToDetector } = geometry
  const columnOf = columnFinder(geometry, posesOf({ ...geometry, shifts: undefined }, [0])[0])
  const share = isOffsetScan(geometry, angles) ? offsetDetectorWeights(geometry, angles) : () => 1
  const gains = new Float32Array(columns * rows)
  for (const column of range(columns)) {
    const measured = columnOf(parallel.offsetOf(column))
    const side = geometry.detector === 'arc' ? 0 : (measured - centre[0]) * pixelSize[0]
    const slope = hasIndependentRows(geometry) ? 0 : pixelSize[1] / Math.hypot(sourceToDetector, side)
    const gain = (share(measured) * step) / spacing
    for (let row = 0; row < rows; row++)
      gains[column * rows + row] = gain / Math.sqrt(1 + (slope * (rows - 1 - row - centre[1])) ** 2)
  }
  return gains
}

/** From a view of `width` columns as a Channel gives it, to `places` among them in a device's order. */
function resampleRows(
  view: Float32Array,
  width: number,
  places: Float64Array,
  gains: Float32Array,
  even: Float32Array,
) {
  const [rows, weights] = [view.length / width, new Float64Array(4)]
  for (let column = 0; column < places.length; column++) {
    const place = places[column]
    if (!(place > -1 && place < width)) {
      even.fill(0, column * rows, (column + 1) * rows)
      continue
    }
    const whole = Math.floor(place)
    cubicWeights(place - whole, weights)
    const inside = Math.min(place + 1, width - place, 1)
    const w0 = inside * weights[0]
    const w1 = inside * weights[1]
    const w2 = inside * weights[2]
    const w3 = inside * weights[3]
    const a = Math.max(whole - 1, 0) | 0
    const b = Math.max(whole, 0) | 0
    const c = Math.min(whole + 1, width - 1) | 0
    const d = Math.min(whole + 2, width - 1) | 0
    for (let to = (column * rows) | 0, from = view.length - width; from >= 0; to++, from -= width)
      even[to] = gains[to] * (w0 * view[from + a] + w1 * view[from + b] + w2 * view[from + c] + w3 * view[from + d])
  }
}

/** Fills `view` from the evenly spaced views at `places`. */
function blendViews(
  evenView: (index: number) => Float32Array,
  places: Float64Array,
  mirrored: boolean,
  view: Float32Array,
) {
  const [rows, weights] = [(view.length / places.length) | 0, new Float64Array(4)]
  for (let column = 0; column < places.length; column++) {
    const whole = Math.floor(places[column])
    cubicWeights(places[column] - whole, weights)
    const w0 = weights[0]
    const w1 = weights[1]
    const w2 = weights[2]
    const w3 = weights[3]
    const a = evenView(whole - 1)
    const b = evenView(whole)
    const c = evenView(whole + 1)
    const d = evenView(whole + 2)
    let to = ((mirrored ? places.length - 1 - column : column) * rows) | 0
    for (let from = (column * rows) | 0, end = from + rows; from < end; from++, to++)
      view[to] = w0 * a[from] + w1 * b[from] + w2 * c[from] + w3 * d[from]
  }
}

/**
 * Gives the weighted parallel views in a device's order, each valid until the next is asked for. Taken in their order, they
 * read each measured view once, and hold as many as the fan is wide.
 */
export function rebinner(parallel: ParallelViews, { angles, lineIntegrals }: Projections, truncated: boolean) {
  const { geometry, columns } = parallel
  const poses = posesOf(geometry, angles)
  const margin = truncated ? extensionWidth(geometry) : 0
  const gains = gainsOf(parallel, angles)
  function columnsIn(view: number): Float64Array {
    const columnOf = columnFinder(geometry, poses[view])
    return new Float64Array(columns).map((_, column) => margin + columnOf(parallel.offsetOf(column)))
  }
  const steady = geometry.shifts || geometry.type === 'tomosynthesis' ? undefined : columnsIn(0)
  const held = new Map<number, Float32Array>()
  const spares: Float32Array[] = []
  const within = (view: number) => clamp(view, 0, angles.length - 1)

  async function hold(view: number): Promise<void> {
    const measured = await lineIntegrals(view)
    const whole = truncated ? extendRows(measured, geometry, [margin, margin]) : measured
    held.set(view, spares.pop() ?? new Float32Array(gains.length))
    resampleRows(whole, geometry.columns + 2 * margin, steady ?? columnsIn(view), gains, held.get(view)!)
    handBack(measured)
  }

  const result = new Float32Array(gains.length)
  return async (view: number): Promise<Float32Array> => {
    const places = parallel.placesOf(view)
    const [low, high] = extremes(places).map(Math.floor)
    const [first, last] = [within(low - 1), within(high + 2)]
    for (const [index, even] of held) if (index < first && held.delete(index)) spares.push(even)
    for (let index = first; index <= last; index++) if (!held.has(index)) await hold(index)
    const window = range(high - low + 4).map((index) => held.get(within(low - 1 + index))!)
    blendViews((index) => window[index - low + 1], places, parallel.isMirrored(view), result)
    return result
  }
}
