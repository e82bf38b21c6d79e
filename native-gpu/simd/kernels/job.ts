import { bytes, roundUp } from './lanes'

// `../projection.ts` writes these records and sizes the scratch memory: keep the two in step.

/** One row and one slice: lanes run across voxels. */
export const SINGLE = 0
/** Rows are independent slices that stay put: lanes run across rows, and slices are resampled once. */
export const STACK = 1
/** Slices are resampled to rows for each voxel column and view. */
export const CONE = 2
/** FBP of a few slices that would be CONE: lanes run across voxels. */
export const THIN = 3

export const TILE_EDGE = 16
export const TILE = TILE_EDGE * TILE_EDGE
/** Bytes from one of a tile's per-point lists to the next. */
export const LIST: usize = TILE * 4
/** Zeros on each side of a run that is resampled, so that the inner loop needs no edge test. */
export const MARGIN = 24

/** `VIEW` of core/geometry/projection-plan.ts. */
@unmanaged
export class View {
  acrossX: f32
  acrossY: f32
  sideOffset: f32
  aheadX: f32
  aheadY: f32
  depthOffset: f32
  columnCentre: f32
  columnFocal: f32
  rowCentre: f32
  rowFocal: f32
  sourceZ: f32
  rowTurn: f32
}

@unmanaged
export class Job {
  volume: usize
  projections: usize
  views: usize
  scratch: usize
  scratchBytes: usize
  viewCount: i32
  tasks: i32
  columns: i32
  rows: i32
  nx: i32
  ny: i32
  nz: i32
  mode: i32
  arc: i32
  stacked: i32
  centreX: f32
  centreY: f32
  firstZ: f32
  dx: f32
  dy: f32
  dz: f32
  radius: f32
  /** 0 for the matched pair. */
  rowWidth: f32
}

// @inline
export function viewOf(job: Job, index: i32): View {
  return changetype<View>(job.views + <usize>index * offsetof<View>())
}

// A thread's scratch memory starts with a tile's lists, at these offsets.
export const POINT_X: usize = 0
export const POINT_Y: usize = LIST
export const POINT_ADDRESS: usize = 2 * LIST
export const FIRST_COLUMN: usize = 3 * LIST
export const TAP_COUNT: usize = 4 * LIST
export const ROWS_PER_MM: usize = 5 * LIST
export const LEFT_REACH: usize = 6 * LIST
export const WIDE_BOX: usize = 7 * LIST
export const NARROW_BOX: usize = 8 * LIST
export const AMPLITUDE: usize = 9 * LIST
/** One list for each tap. */
export const WEIGHTS: usize = 10 * LIST

// @inline
export function scratchOf(job: Job, thread: i32): usize {
  return job.scratch + <usize>thread * job.scratchBytes
}

/** A run of rows or slices, with its margins. */
// @inline
export function lineOf(job: Job, scratch: usize): usize {
  return scratch + WEIGHTS + <usize>(job.columns + 4) * LIST + bytes(MARGIN)
}

/** The tile's voxel columns, `tileStride` apart. */
// @inline
export function tileOf(job: Job, scratch: usize): usize {
  return lineOf(job, scratch) + bytes(roundUp(max(job.rows, job.nz)) + 2 * MARGIN)
}

// @inline
export function tileStride(job: Job): usize {
  if (job.mode === SINGLE || job.mode === THIN) return bytes(job.nz)
  return bytes(job.mode === STACK ? roundUp(job.rows) : roundUp(job.nz) + MARGIN)
}

/** Where the forward projector sums its views, and the back projector a column of slices. */
// @inline
export function sumsOf(job: Job, scratch: usize): usize {
  return tileOf(job, scratch) + <usize>TILE * tileStride(job) + bytes(MARGIN)
}
