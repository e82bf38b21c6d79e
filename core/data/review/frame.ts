import { clamp, extremes, range } from '../../base/numbers'
import type { Placement } from '../../geometry/grid'
import { indexOf } from '../../geometry/resample'
import { add, dot, scale, subtract, type Vec3 } from '../../geometry/vector'
import { extentAlong, movedTo, stopsAlong, type Plane } from './planes'

/** A lattice of patient positions, in rows. */
export interface Frame {
  /** The middle of the first pixel. */
  readonly origin: Vec3
  /** From one column, and one row, to the next, in mm. */
  readonly column: Vec3
  readonly row: Vec3
  readonly width: number
  readonly height: number
}

const NOWHERE: Vec3 = [0, 0, 0]

export const frameAt = (origin: Vec3): Frame => ({ origin, column: NOWHERE, row: NOWHERE, width: 1, height: 1 })

export const frameAlong = (from: Vec3, to: Vec3, width: number): Frame => ({
  ...frameAt(from),
  column: scale(subtract(to, from), 1 / (width - 1)),
  width,
})

export const cornersOf = ({ origin, column, row, width, height }: Frame): Vec3[] =>
  [0, width - 1].flatMap((x) => [0, height - 1].map((y) => add(origin, add(scale(column, x), scale(row, y)))))

/** Enlarged voxels are interpolated before they are windowed, which keeps edges smooth, but no finer than this. */
const MAX_PIXELS_PER_VOXEL = 8

export interface Sight {
  readonly plane: Plane
  /** Opposite corners of what the screen shows of the plane. */
  readonly corners: readonly [Vec3, Vec3]
  /** The length worth one sample, in mm. */
  readonly detail: number
}

/** The part of a volume that is in sight, on a lattice through its voxels' centres. It may be empty. */
export function frameInSight(placement: Placement, { plane, corners, detail }: Sight): Frame {
  const [across, down] = [plane.across, plane.down].map((direction) => {
    const { first, step } = stopsAlong(placement, direction)
    const pitch =
      step > detail
        ? step / Math.min(Math.floor(step / detail), MAX_PIXELS_PER_VOXEL)
        : step * Math.floor(detail / step)
    const [centre, reach] = [dot(placement.grid.centre, direction), extentAlong(placement, direction) / 2]
    const low = Math.max(dot(corners[0], direction) - pitch, centre - reach)
    const high = Math.min(dot(corners[1], direction) + pitch, centre + reach)
    const [from, to] = [Math.ceil((low - first) / pitch + 1e-6), Math.floor((high - first) / pitch - 1e-6)]
    return { start: first + from * pitch, step: scale(direction, pitch), count: Math.max(to - from + 1, 0) }
  })
  return {
    origin: movedTo(movedTo(corners[0], plane.across, across.start), plane.down, down.start),
    column: across.step,
    row: down.step,
    width: across.count,
    height: down.count,
  }
}

/** The stored slices that hold the values anywhere between some points. */
export function slicesAround(placement: Placement, points: readonly Vec3[]): number[] {
  const [low, high] = extremes(points.map((point) => indexOf(placement, point)[2]))
  const [first, last] = [Math.floor(low + 1e-4), Math.ceil(high - 1e-4)].map((slice) =>
    clamp(slice, 0, placement.grid.size[2] - 1),
  )
  return range(last - first + 1).map((slice) => first + slice)
}
