import type { Grid } from './grid'

/**
 * What the back projector of a helix needs, as plain numbers. Its views are parallel in the plane of a slice, and each
 * direction is seen in several passes, at rising heights. `docs/architecture/projectors.md` defines the weights.
 */
export interface HelixPlan {
  /** Heights count from its centre. */
  readonly grid: Grid
  /** Voxels whose centre lies farther than this from the z axis take no part. */
  readonly radius: number
  /** The first slice that the views add to, and the one past the last. */
  readonly slices: readonly [number, number]
  /** The middle column's rays meet the axis. */
  readonly columns: number
  readonly rows: number
  /** Millimetres between columns, and between the layers that lie across the rays. */
  readonly spacing: readonly [number, number]
  readonly passes: number
  /** For each direction, the unit vector along which columns count. */
  readonly directions: Float32Array
  /** For each direction and pass, how much it counts. 0 if there is no such pass. */
  readonly trust: Float32Array
  /** For each direction, pass and column, `FAN_STRIDE` numbers at the offsets in `FAN`. */
  readonly fans: Float32Array
  /** For each view, its direction and its pass. The views of a direction follow each other. */
  readonly views: Float32Array
}

/** The upright fan of a column's rays: row = rowCentre + (z - sourceZ) / (rowHeight + widening * depth) */
export const FAN = { sourceZ: 0, rowCentre: 1, rowHeight: 2, widening: 3 } as const

export const FAN_STRIDE = 4

/** A pass's weight falls to 0 over this share of its reach. */
export const TAPER = 0.6

/** Neighbouring passes overlap by at least this share of the distance between them. */
export const MIN_OVERLAP = 0.15

/** The columns and layers that a grid lies between. Layer k is at a depth of k + 1/2 spacings. */
export interface Lattice {
  /** Columns and layers, the same for each direction. */
  readonly size: readonly [number, number]
  /** For each direction, its first column and first layer. */
  readonly firsts: readonly (readonly [number, number])[]
}

export function latticeOf({ grid, radius, columns, spacing, directions }: HelixPlan): Lattice {
  const [halfX, halfY] = [0, 1].map((axis) => ((grid.size[axis] - 1) * grid.voxel[axis]) / 2)
  const size: [number, number] = [2, 2]
  function cover(axis: number, x: number, y: number, origin: number): number {
    const [middle, half] = [x * grid.centre[0] + y * grid.centre[1], Math.abs(x) * halfX + Math.abs(y) * halfY]
    // The hundredths leave room for a kernel's rounding.
    const first = Math.floor(origin + Math.max(middle - half, -radius) / spacing[axis] - 0.01)
    const last = Math.ceil(origin + Math.min(middle + half, radius) / spacing[axis] + 0.01)
    size[axis] = Math.max(size[axis], last - first + 1)
    return first
  }
  const firsts = Array.from({ length: directions.length / 2 }, (_, direction) => {
    const [x, y] = directions.subarray(2 * direction)
    return [cover(0, x, y, (columns - 1) / 2), cover(1, -y, x, -0.5)] as const
  })
  return { size, firsts }
}

/** For each direction and pass, the index of its view, or -1. Only `count` views from `first` are listed. */
export function viewsByPass({ views, trust, passes }: HelixPlan, first = 0, count = views.length / 2): Int32Array {
  const indices = new Int32Array(trust.length).fill(-1)
  for (let view = first; view < first + count; view++)
    indices[views[2 * view] * passes + views[2 * view + 1]] = view - first
  return indices
}
