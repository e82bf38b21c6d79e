import { add, dot, perAxis, scale, type Vec3 } from './vector'

/** A box of voxels. Lengths are millimetres. */
export interface Grid {
  /** Voxels along x, y and z. */
  readonly size: Vec3
  readonly voxel: Vec3
  /** The middle of the box. */
  readonly centre: Vec3
}

/** Sizes from the slowest axis to the fastest: a volume is (y, x, z), and projections are (view, column, row). */
export type Shape = readonly [number, number, number]

/** Where a grid's three index directions point in the patient, as unit vectors. */
export type Axes = readonly [Vec3, Vec3, Vec3]

export const PATIENT_AXES: Axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** A grid placed in DICOM's patient frame: `grid.centre` is a patient position. */
export interface Placement {
  readonly grid: Grid
  readonly axes: Axes
}

export interface Volume extends Placement {
  /** Indexed z, y, x: x runs fastest. */
  readonly values: Float32Array
}

export const voxelCount = ({ size }: Grid): number => size[0] * size[1] * size[2]

/** The centre of voxel (0, 0, 0) of a grid that lies along x, y and z. */
export const firstVoxel = ({ size, voxel, centre }: Grid): Vec3 =>
  perAxis((axis) => centre[axis] - ((size[axis] - 1) / 2) * voxel[axis])

/** How far a placement reaches along a direction, from one face to the other. */
export const extentAlong = ({ grid, axes }: Placement, direction: Vec3): number =>
  axes.reduce(
    (extent, axis, index) => extent + Math.abs(dot(axis, direction)) * grid.size[index] * grid.voxel[index],
    0,
  )

/** A run of the slices of a grid that lies along x, y and z. */
export function slicesOf(grid: Grid, first: number, count: number): Grid {
  const z = firstVoxel(grid)[2] + (first + (count - 1) / 2) * grid.voxel[2]
  return { ...grid, size: [grid.size[0], grid.size[1], count], centre: [grid.centre[0], grid.centre[1], z] }
}

/** The patient position of a voxel's centre. */
export function positionOf({ grid, axes }: Placement, index: Vec3): Vec3 {
  return axes.reduce<Vec3>(
    (position, direction, axis) =>
      add(position, scale(direction, (index[axis] - (grid.size[axis] - 1) / 2) * grid.voxel[axis])),
    grid.centre,
  )
}

/** Whether a quarter turn about the axis maps the grid onto itself. */
export const isSquareAboutAxis = ({ size, voxel, centre }: Grid): boolean =>
  size[0] === size[1] && voxel[0] === voxel[1] && Math.hypot(centre[0], centre[1]) <= 1e-9 * voxel[0]
