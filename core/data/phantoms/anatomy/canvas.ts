import { clamp, extremes } from '../../../base/numbers'
import type { Curve, Point, Texture } from './curves'

/** Every tissue is a mixture of these. */
export const MATERIALS = ['water', 'bone', 'iodine']

/** The g/ml of each material. */
export type Tissue = readonly [number, number, number]

/** Water as dense as reads so many HU, with mg/ml of iodine. */
export const soft = (hu: number, iodine = 0): Tissue => [1 + hu / 1000, 0, iodine / 1000]

export const AIR = soft(-1000)
export const FAT = soft(-100)
export const MUSCLE = soft(48)
export const CORTEX: Tissue = [0.08, 1.7, 0]

/** A box of pixels, each with its depth in mm below an outline. Outside the outline that is negative. */
export interface Region {
  readonly left: number
  readonly top: number
  readonly width: number
  readonly depths: Float32Array
  /** Depths are true up to so many mm from the outline. Nothing further outside is painted. */
  readonly reach: number
}

/** The share of a pixel that is painted, from its depth and place. It is clamped to 0 to 1. */
export type Cover = (depth: number, x: number, y: number) => number

/** Raises the depths in a box (left, right, top, bottom) to those in a tube about one straight piece (x, y, x, y). */
function approach(
  { left, top, width, depths }: Region,
  ends: Float64Array,
  box: Int32Array,
  radius: number,
  pixel: number,
) {
  const dx = ends[2] - ends[0]
  const dy = ends[3] - ends[1]
  const perSquare = 1 / (dx * dx + dy * dy + 1e-9)
  for (let j = box[2]; j <= box[3]; j++) {
    for (let i = box[0], at = (j - top) * width + i - left; i <= box[1]; i++, at++) {
      const x = i - ends[0]
      const y = j - ends[1]
      const t = Math.min(Math.max((x * dx + y * dy) * perSquare, 0), 1)
      const depth = radius - pixel * Math.sqrt((x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy))
      if (depth > depths[at]) depths[at] = depth
    }
  }
}

/** A square slice about the axis, on which later tissue replaces earlier. */
export class Canvas {
  /** One for each material, indexed y, x. */
  readonly maps: Float32Array[]

  /** `warp` moves every curve a little, since no patient is symmetric or lies straight. */
  constructor(
    readonly size: number,
    readonly pixel: number,
    private readonly warp = (point: Point) => point,
  ) {
    this.maps = MATERIALS.map(() => new Float32Array(size * size))
  }

  private indexOf = (mm: number) => mm / this.pixel + (this.size - 1) / 2

  /** A cover that is whole from a depth of 0 on. Its edge is two pixels wide, which keeps rays from seeing steps. */
  edge = (depth: number): number => clamp(0.5 + depth / (2 * this.pixel), 0, 1)

  /** The cover of all that lies between two depths. */
  layer =
    (from: number, to = Infinity): Cover =>
    (depth) =>
      this.edge(Math.min(depth - from, to - depth))

  private near(curve: Curve, reach: number, radiusAt: (along: number) => number) {
    const points = curve.map((point) => this.warp(point).map(this.indexOf))
    const margin = reach / this.pixel
    const span = (some: number[][], axis: number) => {
      const [low, high] = extremes(some.map((point) => point[axis]))
      return [Math.floor(low - margin), Math.ceil(high + margin)].map((index) => clamp(index, 0, this.size - 1))
    }
    const [[left, right], [top, bottom]] = [span(points, 0), span(points, 1)]
    const width = right - left + 1
    const depths = new Float32Array(width * (bottom - top + 1)).fill(-reach)
    const region = { left, top, width, depths, reach }
    for (let k = 1; k < points.length; k++) {
      const ends = points.slice(k - 1, k + 1)
      const box = [...span(ends, 0), ...span(ends, 1)]
      approach(region, Float64Array.from(ends.flat()), Int32Array.from(box), radiusAt(k / points.length), this.pixel)
    }
    return { points, region }
  }

  /** A vessel or a cleft, whose radius runs evenly from one end to the other. */
  tube(curve: Curve, radius: number, endRadius = radius, reach = 1.5): Region {
    const radiusAt = (along: number) => radius + along * (endRadius - radius)
    return this.near(curve, Math.max(radius, endRadius) + reach, radiusAt).region
  }

  inside(curve: Curve, reach = 3): Region {
    const { points, region } = this.near([...curve, curve[0]], reach, () => 0)
    const { left, top, width, depths } = region
    for (let row = 0; row < depths.length / width; row++) {
      const crossings = []
      for (let k = 1; k < points.length; k++) {
        const from = points[k - 1][1] - top - row
        const to = points[k][1] - top - row
        if (from > 0 !== to > 0) crossings.push((points[k][0] * from - points[k - 1][0] * to) / (from - to) - left)
      }
      crossings.sort((a, b) => a - b)
      for (let k = 0; k < crossings.length; k += 2) {
        for (let i = Math.max(Math.ceil(crossings[k]), 0); i < Math.min(crossings[k + 1], width); i++)
          depths[row * width + i] *= -1
      }
    }
    return region
  }

  /** The same cover, but only deeper than `inset` in another region. */
  within({ left, top, width, depths }: Region, inset = 0, cover: Cover = this.edge): Cover {
    return (depth, x, y) => {
      const i = Math.round(this.indexOf(x)) - left
      const there = depths[(Math.round(this.indexOf(y)) - top) * width + i]
      const share = i >= 0 && i < width && there !== undefined ? this.edge(there - inset) : 0
      return share && share * clamp(cover(depth, x, y), 0, 1)
    }
  }

  private blend({ left, top, width, depths, reach }: Region, tissue: Tissue, cover: Cover, replaces: number): void {
    const { size, pixel, maps } = this
    const middle = (size - 1) / 2
    const amounts = Float64Array.from(tissue)
    for (let at = 0, j = top; at < depths.length; j++) {
      for (let i = left; i < left + width; i++, at++) {
        if (depths[at] < 1e-3 - reach) continue
        const share = Math.min(cover(depths[at], (i - middle) * pixel, (j - middle) * pixel), 1)
        if (share <= 0) continue
        const place = j * size + i
        for (let m = 0; m < 3; m++) maps[m][place] += share * (amounts[m] - replaces * maps[m][place])
      }
    }
  }

  paint(region: Region, tissue: Tissue, cover: Cover = this.edge): void {
    this.blend(region, tissue, cover, 1)
  }

  add(region: Region, amounts: Tissue, cover: Cover = this.edge): void {
    this.blend(region, amounts, cover, 0)
  }

  fill(curves: readonly Curve[], tissue: Tissue, cover?: Cover): void {
    for (const curve of curves) this.paint(this.inside(curve), tissue, cover)
  }

  stroke(curves: readonly Curve[], tissue: Tissue, radius: number, endRadius?: number, cover?: Cover): void {
    for (const curve of curves) this.paint(this.tube(curve, radius, endRadius), tissue, cover)
  }

  /** The cover of the places, deeper than `inset`, where a texture exceeds a level. */
  patches =
    (pattern: Texture, level: number, sharpness: number, inset = 0): Cover =>
    (depth, x, y) =>
      depth < inset - this.pixel ? 0 : this.edge(depth - inset) * clamp(0.5 + sharpness * (pattern(x, y) - level), 0, 1)
}
