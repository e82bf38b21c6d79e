import { backFilteredCone } from './filtered-cone'
import { backFilteredSingle } from './filtered-single'
import { areUsual, findFootprints } from './footprint'
import {
  CONE,
  FIRST_COLUMN,
  Job,
  lineOf,
  LIST,
  POINT_ADDRESS,
  ROWS_PER_MM,
  scratchOf,
  SINGLE,
  STACK,
  sumsOf,
  TAP_COUNT,
  THIN,
  TILE,
  tileOf,
  tileStride,
  View,
  viewOf,
  WEIGHTS,
} from './job'
import { addRun, addTo, bytes, copyRun, highHalves, lowHalves, multiplyAdd, roundUp, zipHigh, zipLow } from './lanes'
import { endCell, firstCell, resample, wholeWithin } from './resample'
import { firstSliceRow, restack, singleWeight, slicesAreRows } from './slices'
import { passStack } from './stack'
import { gatherColumns } from './taps'
import { addThinToVolume, backThin } from './thin'
import { listPoints } from './tile'

/** A task sums every view into one tile of voxel columns. */
export function back(job: Job, tile: i32, thread: i32): void {
  const scratch = scratchOf(job, thread)
  const count = listPoints(job, tile, scratch, false)
  if (count === 0) return
  memory.fill(tileOf(job, scratch), 0, <usize>(job.mode === THIN ? TILE : roundUp(count)) * tileStride(job))
  if (job.mode === CONE && job.rowWidth > 0) backFilteredCone(job, scratch, count)
  else for (let index = 0; index < job.viewCount; index++) backView(job, index, scratch, count)
  if (job.mode === THIN) addThinToVolume(job, scratch, count)
  else addTileToVolume(job, scratch, count)
}

// @inline
function backView(job: Job, index: i32, scratch: usize, count: i32): void {
  const view = viewOf(job, index)
  const image = job.projections + bytes(index * job.columns * job.rows)
  if (job.mode === SINGLE && job.rowWidth > 0 && backFilteredSingle(job, view, image, scratch, count)) return
  const taps = findFootprints(job, view, scratch, count)
  if (job.mode === SINGLE) backSingle(job, image, scratch, count, taps)
  else if (job.mode === STACK) backStack(job, image, scratch, count, taps)
  else if (job.mode === THIN) backThin(job, view, image, scratch, count)
  else backCone(job, view, image, scratch, count)
}

function backSingle(job: Job, image: usize, scratch: usize, count: i32, taps: i32): void {
  const tile = tileOf(job, scratch)
  const columns = i32x4.splat(job.columns)
  for (let tap = 0; tap < taps; tap += 4) {
    for (let at: usize = 0; at < bytes(count); at += 16) {
      const first = i32x4.min_s(i32x4.add(v128.load(scratch + at, FIRST_COLUMN), i32x4.splat(tap)), columns)
      const addresses = i32x4.add(i32x4.shl(first, 2), i32x4.splat(<i32>image))
      const p = v128.load(<usize>i32x4.extract_lane(addresses, 0))
      const q = v128.load(<usize>i32x4.extract_lane(addresses, 1))
      const r = v128.load(<usize>i32x4.extract_lane(addresses, 2))
      const s = v128.load(<usize>i32x4.extract_lane(addresses, 3))
      const weights = scratch + at + <usize>tap * LIST
      let sum = f32x4.mul(lowHalves(zipLow(p, q), zipLow(r, s)), v128.load(weights, WEIGHTS))
      sum = multiplyAdd(highHalves(zipLow(p, q), zipLow(r, s)), v128.load(weights, WEIGHTS + LIST), sum)
      if (taps > 2) {
        sum = multiplyAdd(lowHalves(zipHigh(p, q), zipHigh(r, s)), v128.load(weights, WEIGHTS + 2 * LIST), sum)
        sum = multiplyAdd(highHalves(zipHigh(p, q), zipHigh(r, s)), v128.load(weights, WEIGHTS + 3 * LIST), sum)
      }
      addTo(tile + at, sum)
    }
  }
}

function backStack(job: Job, image: usize, scratch: usize, count: i32, most: i32): void {
  const stride = bytes(job.rows)
  if (areUsual(most)) return passStack(job, image, stride, scratch, count, most, false)
  const runStride = tileStride(job)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += runStride) {
    const taps = load<i32>(point, TAP_COUNT)
    if (taps > 0)
      gatherColumns(run, image + load<usize>(point, FIRST_COLUMN) * stride, stride, point, taps, 0, stride, true)
  }
}

function backCone(job: Job, view: View, image: usize, scratch: usize, count: i32): void {
  const rows = job.rows
  const stride = bytes(rows)
  const line = lineOf(job, scratch)
  const runStride = tileStride(job)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += runStride) {
    const taps = load<i32>(point, TAP_COUNT)
    if (taps === 0) continue
    const rowsPerMm = <f64>load<f32>(point, ROWS_PER_MM)
    const step = rowsPerMm * job.dz
    const width = <f32>step
    const start = firstSliceRow(job, view, rowsPerMm) - <f64>width * 0.5
    const from = firstCell(start, 1 / step, width, job.nz)
    const to = endCell(start, 1 / step, rows, job.nz)
    const firstRow = wholeWithin(start + from * step, rows) & ~3
    const endRow = wholeWithin(start + (to - 1) * step + width + 1, rows)
    if (to === 0 || endRow === 0 || start + from * step >= rows) continue
    const column = image + load<usize>(point, FIRST_COLUMN) * stride
    gatherColumns(line, column, stride, point, taps, bytes(firstRow), bytes(endRow), false)
    // The last vector may have run into the next column.
    if (rows & 3) v128.store(line + stride, f32x4.splat(0))
    resample(run, from, to, line, rows, start, step, width, 1, true)
  }
}

function addTileToVolume(job: Job, scratch: usize, count: i32): void {
  const line = lineOf(job, scratch)
  const view = viewOf(job, 0)
  const weight = singleWeight(job, view)
  const restacks = job.mode === STACK && !slicesAreRows(job, view)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += tileStride(job)) {
    const voxels = load<usize>(point, POINT_ADDRESS)
    if (job.mode === SINGLE) store<f32>(voxels, load<f32>(voxels) + weight * load<f32>(run))
    else if (restacks) {
      const slices = sumsOf(job, scratch)
      copyRun(line, run, job.rows)
      restack(job, view, slices, line, false)
      addRun(voxels, slices, job.nz)
    } else addRun(voxels, run, job.nz)
  }
}
