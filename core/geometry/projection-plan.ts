import { aheadOf, hasIndependentRows, pixelAtAxis, type Geometry, type Pose } from './geometry'
import type { Grid } from './grid'
import { dot, subtract } from './vector'

/**
 * Everything a projector kernel needs, as plain numbers. `docs/architecture/projectors.md` defines the weights that follow from it.
 * Device rows count along +z, the reverse of a file's rows, so that rows and slices rise together.
 */
export interface ProjectionPlan {
  readonly grid: Grid
  readonly columns: number
  readonly rows: number
  readonly arc: boolean
  /** Rows are independent slices: a voxel's row does not depend on its distance from the source. */
  readonly stacked: boolean
  /** Voxels whose centre lies farther than this from the z axis take no part. */
  readonly radius: number
  /** `VIEW_STRIDE` numbers for each view, at the offsets in `VIEW`. */
  readonly views: Float32Array
}

export const VIEW = {
  /** side = acrossX * x + acrossY * y + sideOffset */
  acrossX: 0,
  acrossY: 1,
  sideOffset: 2,
  /** depth = aheadX * x + aheadY * y + depthOffset; 1 for a parallel beam */
  aheadX: 3,
  aheadY: 4,
  depthOffset: 5,
  /** column = columnCentre + columnFocal * (arc ? atan(side / depth) : side / depth) */
  columnCentre: 6,
  columnFocal: 7,
  /** row = rowCentre + rowFocal * (z - sourceZ) / (stacked ? 1 : arc ? hypot(side, depth) : depth) */
  rowCentre: 8,
  rowFocal: 9,
  sourceZ: 10,
  /** For FBP, the side and depth in that formula are those of the view this many radians further round the axis. */
  rowTurn: 11,
} as const

export const VIEW_STRIDE = 12

export const viewCount = (plan: ProjectionPlan): number => plan.views.length / VIEW_STRIDE

/** The numbers of `count` views from `first`. They are not copied. */
export const viewsAt = ({ views }: ProjectionPlan, first: number, count = 1): Float32Array =>
  views.subarray(first * VIEW_STRIDE, (first + count) * VIEW_STRIDE)

export function planProjection(geometry: Geometry, poses: readonly Pose[], grid: Grid, radius = 1e9): ProjectionPlan {
  const stacked = hasIndependentRows(geometry)
  const parallel = geometry.type === 'parallel'
  const [columnPitch, rowPitch] = geometry.pixelSize
  // A lone row stands for its slice, however thick the user makes that.
  const sliceSpacing = geometry.rows === 1 && grid.size[2] === 1 ? grid.voxel[2] : pixelAtAxis(geometry)[1]
  const views = new Float32Array(poses.length * VIEW_STRIDE)
  poses.forEach((pose, view) => {
    const { source, across } = pose
    const ahead = aheadOf(pose)
    const toSource = subtract(source, pose.detector)
    const reach = parallel ? 1 : -dot(toSource, ahead)
    const values: Record<keyof typeof VIEW, number> = {
      acrossX: across[0],
      acrossY: across[1],
      sideOffset: -dot(source, across),
      aheadX: parallel ? 0 : ahead[0],
      aheadY: parallel ? 0 : ahead[1],
      depthOffset: parallel ? 1 : -dot(source, ahead),
      columnCentre: geometry.centre[0] + dot(toSource, across) / columnPitch,
      columnFocal: reach / columnPitch,
      rowCentre: geometry.rows - 1 - geometry.centre[1] + toSource[2] / rowPitch,
      rowFocal: stacked ? 1 / sliceSpacing : reach / rowPitch,
      sourceZ: source[2],
      rowTurn: 0,
    }
    for (const [name, offset] of Object.entries(VIEW)) {
      views[view * VIEW_STRIDE + offset] = values[name as keyof typeof VIEW]
    }
  })
  const { columns, rows } = geometry
  return { grid, columns, rows, arc: !parallel && geometry.detector === 'arc', stacked, radius, views }
}
