import { areUsual, findFootprints } from './footprint'
import {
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
  tileOf,
  tileStride,
  View,
  viewOf,
  WEIGHTS,
} from './job'
import { addRun, addTo, bytes, copyRun, highHalves, lowHalves, roundUp, zipHigh, zipLow } from './lanes'
import { applyObliquity } from './obliquity'
import { endCell, firstCell, resample } from './resample'
import { firstSliceRow, restack, singleWeight, slicesAreRows } from './slices'
import { passStack } from './stack'
import { spreadOverColumns } from './taps'
import { listPoints, tileCount } from './tile'

/** A task sums every tile into a few views, so that a tile is fetched once for all of them. */
export function forward(job: Job, task: i32, thread: i32): void {
  const scratch = scratchOf(job, thread)
  const fewest = job.viewCount / job.tasks
  const spare = job.viewCount % job.tasks
  const firstView = task * fewest + min(task, spare)
  const views = task < spare ? fewest + 1 : fewest
  const imageBytes = bytes((job.columns + 1) * roundUp(job.rows))
  const sums = sumsOf(job, scratch)
  memory.fill(sums, 0, <usize>views * imageBytes)
  for (let tile = 0; tile < tileCount(job); tile++) {
    const count = listPoints(job, tile, scratch, true)
    if (count === 0) continue
    fetchTile(job, scratch, count)
    for (let index = 0; index < views; index++) {
      const view = viewOf(job, firstView + index)
      const image = sums + <usize>index * imageBytes
      const taps = findFootprints(job, view, scratch, count)
      if (job.mode === SINGLE) forwardSingle(job, image, scratch, count, taps)
      else if (job.mode === STACK) forwardStack(job, image, scratch, count, taps)
      else forwardCone(job, view, image, scratch, count)
    }
  }
  for (let index = 0; index < views; index++) addImageToView(job, firstView + index, sums + <usize>index * imageBytes)
}

function fetchTile(job: Job, scratch: usize, count: i32): void {
  const line = lineOf(job, scratch)
  const restacks = job.mode === STACK && !slicesAreRows(job, viewOf(job, 0))
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += tileStride(job)) {
    const voxels = load<usize>(point, POINT_ADDRESS)
    if (job.mode === SINGLE) store<f32>(run, load<f32>(voxels))
    else if (restacks) {
      copyRun(line, voxels, job.nz)
      restack(job, viewOf(job, 0), run, line, true)
    } else copyRun(run, voxels, job.nz)
  }
  if (job.mode === SINGLE) v128.store(run, f32x4.splat(0))
}

/** A column keeps the four taps of the points that start at it: aligned sums don't stall as overlapping ones do. */
function forwardSingle(job: Job, image: usize, scratch: usize, count: i32, taps: i32): void {
  const tile = tileOf(job, scratch)
  const columns = i32x4.splat(job.columns)
  for (let tap = 0; tap < taps; tap += 4) {
    for (let at: usize = 0; at < bytes(count); at += 16) {
      const first = i32x4.min_s(i32x4.add(v128.load(scratch + at, FIRST_COLUMN), i32x4.splat(tap)), columns)
      const addresses = i32x4.add(i32x4.shl(first, 4), i32x4.splat(<i32>image))
      const values = v128.load(tile + at)
      const weights = scratch + at + <usize>tap * LIST
      const p = f32x4.mul(values, v128.load(weights, WEIGHTS))
      const q = f32x4.mul(values, v128.load(weights, WEIGHTS + LIST))
      const r = f32x4.mul(values, v128.load(weights, WEIGHTS + 2 * LIST))
      const s = f32x4.mul(values, v128.load(weights, WEIGHTS + 3 * LIST))
      addTo(<usize>i32x4.extract_lane(addresses, 0), lowHalves(zipLow(p, q), zipLow(r, s)))
      addTo(<usize>i32x4.extract_lane(addresses, 1), highHalves(zipLow(p, q), zipLow(r, s)))
      addTo(<usize>i32x4.extract_lane(addresses, 2), lowHalves(zipHigh(p, q), zipHigh(r, s)))
      addTo(<usize>i32x4.extract_lane(addresses, 3), highHalves(zipHigh(p, q), zipHigh(r, s)))
    }
  }
}

function forwardStack(job: Job, image: usize, scratch: usize, count: i32, most: i32): void {
  const stride = tileStride(job)
  if (areUsual(most)) return passStack(job, image, stride, scratch, count, most, true)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += stride) {
    const taps = load<i32>(point, TAP_COUNT)
    if (taps > 0)
      spreadOverColumns(run, image + load<usize>(point, FIRST_COLUMN) * stride, stride, point, taps, 0, stride)
  }
}

function forwardCone(job: Job, view: View, image: usize, scratch: usize, count: i32): void {
  const stride = bytes(roundUp(job.rows))
  const line = lineOf(job, scratch)
  const runStride = tileStride(job)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += runStride) {
    const taps = load<i32>(point, TAP_COUNT)
    if (taps === 0) continue
    const rowsPerMm = <f64>load<f32>(point, ROWS_PER_MM)
    const rowsPerSlice = rowsPerMm * job.dz
    const step = 1 / rowsPerSlice
    const start = 0.5 - firstSliceRow(job, view, rowsPerMm) * step
    const from = firstCell(start, rowsPerSlice, <f32>step, job.rows)
    const to = endCell(start, rowsPerSlice, job.nz, job.rows)
    if (to === 0 || start + to * step <= 0 || start + from * step >= job.nz) continue
    resample(line, from, to, run, job.nz, start, step, <f32>step, <f32>rowsPerSlice, false)
    const column = image + load<usize>(point, FIRST_COLUMN) * stride
    spreadOverColumns(line, column, stride, point, taps, bytes(from), bytes(to))
  }
}

function addImageToView(job: Job, index: i32, image: usize): void {
  const view = viewOf(job, index)
  const weight = singleWeight(job, view)
  let target = job.projections + bytes(index * job.columns * job.rows)
  for (let column = 0; column < job.columns; column++, target += bytes(job.rows)) {
    const sums = image + bytes(column * roundUp(job.rows))
    if (job.mode === SINGLE) {
      let sum: f32 = 0
      for (let tap = 0; tap <= min(column, 3); tap++) sum += load<f32>(sums - bytes(3 * tap))
      store<f32>(target, load<f32>(target) + weight * sum)
    } else {
      if (!job.stacked) applyObliquity(job, view, column, sums, sums)
      addRun(target, sums, job.rows)
    }
  }
}
