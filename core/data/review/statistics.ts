import { extremes } from '../../base/numbers'
import { positionOf, type Placement } from '../../geometry/grid'
import { indexOf } from '../../geometry/resample'
import { add, dot, perAxis, scale, subtract, type Vec3 } from '../../geometry/vector'
import { frameAt } from './frame'
import { centreOf, radiiOf, type Measurement } from './measurement'
import { normalOf, pitchAlong } from './planes'
import { reslice } from './reslice'
import { ownVoxels, type Source, type Work } from './source'

export interface Statistics {
  readonly count: number
  readonly mean: number
  /** Of the sample, with n - 1. */
  readonly deviation: number
  readonly least: number
  readonly most: number
}

/** Welford's running sums. NaN, which marks a place outside a volume, is left out. */
export class Tally {
  private count = 0
  private mean = 0
  private squares = 0
  private least = Infinity
  private most = -Infinity

  add(value: number): void {
    if (Number.isNaN(value)) return
    const away = value - this.mean
    this.mean += away / ++this.count
    this.squares += away * (value - this.mean)
    this.least = Math.min(this.least, value)
    this.most = Math.max(this.most, value)
  }

  get statistics(): Statistics | undefined {
    const { count, mean, squares, least, most } = this
    return count > 0 ? { count, mean, deviation: Math.sqrt(squares / Math.max(count - 1, 1)), least, most } : undefined
  }
}

/** A region's three half-axes, as directions and lengths. An ellipse is one slice thick. */
function halfAxesOf(region: Measurement, placement: Placement) {
  const [wide, tall] = radiiOf(region)
  const normal = normalOf(region.plane)
  const deep = region.kind === 'sphere' ? wide : pitchAlong(placement, normal) / 2
  return { directions: [region.plane.across, region.plane.down, normal], lengths: [wide, tall, deep] }
}

/** The corners of the box around a region. */
export function boxAround(region: Measurement, placement: Placement): Vec3[] {
  const { directions, lengths } = halfAxesOf(region, placement)
  return directions.reduce(
    (corners, direction, axis) =>
      corners.flatMap((corner) => [-1, 1].map((side) => add(corner, scale(direction, side * lengths[axis])))),
    [centreOf(region)],
  )
}

/** The centre of the voxel that holds a point. */
export function voxelAt(placement: Placement, point: Vec3): Vec3 {
  const index = indexOf(placement, point)
  return positionOf(
    placement,
    perAxis((axis) => Math.round(index[axis])),
  )
}

/**
 * Over the voxels whose centres lie in a region. Interpolating would lower the noise and the peak, even in an oblique
 * plane. A region between centres takes the voxel that it is in, and one outside the volume has no statistics.
 */
export function* regionStatistics(source: Source, region: Measurement): Work<Statistics | undefined> {
  const own = ownVoxels(source)
  const { directions, lengths } = halfAxesOf(region, own)
  const inRadii = (offset: Vec3) => perAxis((axis) => dot(offset, directions[axis]) / lengths[axis])
  const corners = boxAround(region, own).map((corner) => indexOf(own, corner))
  const [[left, right], [top, bottom], [first, last]] = own.grid.size.map((count, axis) => {
    const [low, high] = extremes(corners.map((corner) => corner[axis]))
    return [Math.max(Math.floor(low), 0), Math.min(Math.ceil(high), count - 1)]
  })
  const column = scale(own.axes[0], own.grid.voxel[0])
  const [du, dv, dw] = inRadii(column)
  const [centre, isSphere, tally] = [centreOf(region), region.kind === 'sphere', new Tally()]
  for (let z = first; z <= last; z++) {
    for (let y = top; y <= bottom; y++) {
      const start = positionOf(own, [0, y, z])
      const [u, v, w] = inRadii(subtract(start, centre))
      const holds = (x: number) => {
        // The nudge gives a plane midway between two slices to just one of them.
        const depth = w + x * dw
        return (u + x * du) ** 2 + (v + x * dv) ** 2 + (isSphere ? depth ** 2 : 0) <= 1 && Math.abs(depth - 1e-6) <= 1
      }
      // Both shapes are convex, so a row meets them in one run.
      let [from, to] = [left, right]
      while (from <= to && !holds(from)) from++
      while (to > from && !holds(to)) to--
      if (from > to) continue
      const run = { ...frameAt(add(start, scale(column, from))), column, width: to - from + 1 }
      for (const value of reslice(source, run)) tally.add(value)
    }
    yield
  }
  if (!tally.statistics) tally.add(reslice(source, frameAt(voxelAt(own, centre)))[0])
  return tally.statistics
}
