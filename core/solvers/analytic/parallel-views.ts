import { clamp, degrees, extremes, intervalOf, median, radians, range, smoothStep } from '../../base/numbers'
import { extensionWidth } from '../../data/scan/truncation'
import { unwrapped } from '../../geometry/coverage'
import { halfWidths, isOffsetScan, rayDistance } from '../../geometry/field-of-view'
import { fanAngle, hasIndependentRows, pixelAtAxis, posesOf, type Geometry } from '../../geometry/geometry'
import { FAN, FAN_STRIDE } from '../../geometry/helix-plan'
import { FADE } from './redundancy'

/** The first and last views still count for this much, since some slices have no others. */
const MIN_TRUST = 0.01

/** Keys' cubic: the weights of the samples at -1, 0, 1 and 2, for a place `along` the way from 0 to 1. */
export function cubicWeights(along: number, weights: Float64Array): void {
  const rest = 1 - along
  weights[0] = -0.5 * along * rest * rest
  weights[1] = 1 + along * along * (1.5 * along - 2.5)
  weights[2] = 1 + rest * rest * (1.5 * rest - 2.5)
  weights[3] = -0.5 * rest * along * along
}

/**
 * A helix's rays, sorted into views whose rays are parallel as seen along z. The ray that passes the axis at a distance t
 * in the direction θ left the source at the angle θ + asin(t / R). Directions are whole multiples of a step, so a part
 * of a scan gives the same views as the whole.
 */
export class ParallelViews {
  readonly columns: number
  /** Millimetres between columns. */
  readonly spacing: number
  /** Radians between views. */
  readonly step: number
  readonly count: number
  /** Views until a direction comes again: after half a turn, but a whole one with an offset detector. */
  readonly directions: number
  /** Degrees that the fan reaches to its wider side. */
  readonly halfFan: number
  private readonly mirrors: boolean
  /** 1 or -1. Times this, all angles rise. */
  private readonly way: number
  private readonly first: number
  /** For each measured view: the source's rising angle, distance and height, the level row and a row's height. */
  private readonly sources: Record<'angle' | 'distance' | 'z' | 'rowCentre' | 'rowHeight', number[]>
  /** For each column: its angle in the fan, which past the detector's edge is the edge's, and that angle's tangent and cosine. */
  private readonly fan: Record<'angle' | 'tangent' | 'cosine', number[]>

  constructor(
    readonly geometry: Geometry,
    given: readonly number[],
    truncated: boolean,
  ) {
    const { sourceToAxis, centre, columns, rows, pixelSize, type } = geometry
    const angles = unwrapped(given).map(radians)
    const far = halfWidths(geometry)[1] + (truncated ? extensionWidth(geometry) : 0)
    this.spacing = pixelAtAxis(geometry)[0]
    this.columns = 2 * Math.ceil(rayDistance(geometry, centre[0] + far) / this.spacing) + 1
    this.way = angles.at(-1)! < angles[0] ? -1 : 1
    this.mirrors = !isOffsetScan(geometry, given)

    const edges = [-0.5, columns - 0.5].map((column) => fanAngle(geometry, column))
    const inFan = range(this.columns).map((column) =>
      type === 'parallel'
        ? 0
        : clamp(Math.asin(clamp(this.offsetOf(column) / sourceToAxis, -1, 1)), edges[0], edges[1]),
    )
    this.fan = { angle: inFan, tangent: inFan.map(Math.tan), cosine: inFan.map(Math.cos) }
    this.halfFan = degrees(Math.max(...edges.map(Math.abs)))

    const poses = posesOf(geometry, given)
    const aheads = poses.map(({ source, detector, across }) => {
      return across[0] * (detector[1] - source[1]) - across[1] * (detector[0] - source[0])
    })
    const distance = poses.map(({ source }) => (type === 'parallel' ? 1 : Math.hypot(source[0], source[1])))
    const aside = (view: number) => {
      const [[x, y], angle] = [poses[view].source, angles[view]]
      return type === 'parallel' ? 0 : Math.asin((x * Math.cos(angle) + y * Math.sin(angle)) / distance[view])
    }
    this.sources = {
      angle: angles.map((angle, view) => this.way * (angle + aside(view))),
      distance,
      z: poses.map(({ source }) => source[2]),
      rowCentre: poses.map(({ source, detector }) => rows - 1 - centre[1] + (source[2] - detector[2]) / pixelSize[1]),
      rowHeight: aheads.map((ahead, view) =>
        hasIndependentRows(geometry) ? pixelAtAxis(geometry)[1] : (pixelSize[1] * distance[view]) / ahead,
      ),
    }

    const turns = angles.slice(1).map((angle, view) => Math.abs(angle - angles[view]))
    const moves = turns.filter((turn) => turn > 1e-6)
    const inHalfTurn = moves.length > 0 ? Math.ceil(Math.PI / median(moves) - 0.05) : 1
    this.step = Math.PI / inHalfTurn
    this.directions = this.mirrors ? inHalfTurn : 2 * inHalfTurn
    // The views at each end lack a part of their rays, and are left out unless a direction would then be missing.
    const [from, to] = extremes(angles.map((angle) => (this.way * angle) / this.step))
    const lost = clamp((to - from - this.directions) / 2, 0, radians(this.halfFan) / this.step)
    this.first = Math.ceil(from + lost - 0.5)
    this.count = Math.floor(to - lost + 0.5) - this.first + 1
  }

  /** How far from the axis a column's rays pass. */
  offsetOf(column: number): number {
    return (column - (this.columns - 1) / 2) * this.spacing
  }

  angleOf(view: number): number {
    return this.way * (this.first + view) * this.step
  }

  /** Whether a view's columns are turned around, to lie as in the first view of its direction. */
  isMirrored(view: number): boolean {
    return this.mirrors && Math.floor(view / this.directions) % 2 === 1
  }

  trustIn(view: number): number {
    if (view < 0 || view >= this.count) return 0
    return Math.max(smoothStep(degrees(Math.min(view, this.count - 1 - view) * this.step) / FADE), MIN_TRUST)
  }

  /** For each column, the measured view that has its rays, as an index with a fraction. */
  placesOf(view: number): Float64Array {
    const { way, fan, columns, geometry } = this
    const { angle, distance } = this.sources
    const [wanted, last] = [(this.first + view) * this.step, angle.length - 1]
    const directionOf = (at: number, column: number) =>
      angle[at] - way * (fan.angle[column] + fan.tangent[column] * (geometry.sourceToAxis / distance[at] - 1))
    const places = new Float64Array(columns)
    for (let column = 0, at = intervalOf(angle, wanted); column < columns && last > 0; column++) {
      while (at > 0 && directionOf(at, column) > wanted) at--
      while (at < last - 1 && directionOf(at + 1, column) <= wanted) at++
      const before = directionOf(at, column)
      places[column] = at + clamp((wanted - before) / (directionOf(at + 1, column) - before) || 0, 0, 1)
    }
    return places
  }

  /** Writes a view's part of a plan's `fans`, with heights that count from `level`. */
  writeFans(view: number, level: number, fans: Float32Array): void {
    const { columns, geometry, sources } = this
    const [places, weights, last] = [this.placesOf(view), new Float64Array(4), sources.z.length - 1]
    const [mirrored, stacked, flat] = [this.isMirrored(view), hasIndependentRows(geometry), geometry.detector !== 'arc']
    for (let column = 0; column < columns; column++) {
      const whole = Math.floor(places[column])
      cubicWeights(places[column] - whole, weights)
      let [z, rowCentre, rowHeight] = [0, 0, 0]
      for (let tap = 0; tap < 4; tap++) {
        const at = clamp(whole + tap - 1, 0, last)
        z += weights[tap] * sources.z[at]
        rowCentre += weights[tap] * sources.rowCentre[at]
        rowHeight += weights[tap] * sources.rowHeight[at]
      }
      const cosine = this.fan.cosine[column]
      const slope = (flat ? rowHeight * cosine : rowHeight) / sources.distance[whole]
      const entry = FAN_STRIDE * (mirrored ? columns - 1 - column : column)
      fans[entry + FAN.sourceZ] = z - level
      fans[entry + FAN.rowCentre] = rowCentre
      fans[entry + FAN.rowHeight] = stacked ? rowHeight : slope * sources.distance[whole] * cosine
      fans[entry + FAN.widening] = stacked ? 0 : mirrored ? -slope : slope
    }
  }

  /** The heights of the sources whose rays are in the views from `first` to `last`. */
  heightsOf(first: number, last: number): [number, number] {
    const [from, to] = [extremes(this.placesOf(first))[0], extremes(this.placesOf(last))[1]]
    return extremes(this.sources.z.slice(Math.max(Math.floor(Math.min(from, to)) - 1, 0), Math.max(from, to) + 3))
  }
}
