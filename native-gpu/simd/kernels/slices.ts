import { Job, View } from './job'
import { endCell, firstCell, resample } from './resample'

// Rows are cells here: row r runs from r to r + 1.

/** Where the centre of slice 0 falls. */
// @inline
export function firstSliceRow(job: Job, view: View, rowsPerMm: f64): f64 {
  return 0.5 + <f64>view.rowCentre + rowsPerMm * (<f64>job.firstZ - <f64>view.sourceZ)
}

/** The rows that a slice spans, or that FBP averages over. */
// @inline
export function sliceWidth(job: Job, step: f64): f32 {
  return job.rowWidth > 0 ? job.rowWidth : <f32>step
}

// @inline
export function sliceScale(job: Job): f32 {
  return job.rowWidth > 0 ? 1 / job.rowWidth : 1
}

/** The weight between the lone row and the lone slice. */
// @inline
export function singleWeight(job: Job, view: View): f32 {
  const middle = firstSliceRow(job, view, view.rowFocal)
  const half = <f64>sliceWidth(job, <f64>view.rowFocal * job.dz) / 2
  return sliceScale(job) * <f32>max(min(middle + half, 1) - max(middle - half, 0), 0)
}

/** Stacked rows that are the slices themselves, but for rounding, need no resampling. */
export function slicesAreRows(job: Job, view: View): bool {
  const step = <f64>view.rowFocal * job.dz
  const strays = abs(firstSliceRow(job, view, view.rowFocal) - 0.5) + abs(step - 1) * job.nz
  return job.rows === job.nz && (job.rowWidth === 0 || job.rowWidth === 1) && strays < 2e-7 * job.nz
}

/** For stacked rows, once for each voxel column. The source has its margins, and the target is zero. */
export function restack(job: Job, view: View, target: usize, source: usize, toRows: bool): void {
  const step = <f64>view.rowFocal * job.dz
  const middle = firstSliceRow(job, view, view.rowFocal)
  const cellStep = toRows ? 1 / step : step
  const width = toRows ? <f32>cellStep : sliceWidth(job, step)
  const start = toRows ? 0.5 - middle / step : middle - <f64>width / 2
  const count = toRows ? job.rows : job.nz
  const length = toRows ? job.nz : job.rows
  const from = firstCell(start, 1 / cellStep, width, count)
  const to = endCell(start, 1 / cellStep, length, count)
  if (to === 0 || start + from * cellStep >= length || start + to * cellStep + width <= 0) return
  resample(target, from, to, source, length, start, cellStep, width, toRows ? <f32>step : sliceScale(job), false)
}
