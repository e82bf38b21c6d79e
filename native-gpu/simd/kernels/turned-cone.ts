import { findFootprints } from './footprint'
import {
  FIRST_COLUMN,
  Job,
  LIST,
  MARGIN,
  POINT_ADDRESS,
  ROWS_PER_MM,
  scratchOf,
  sumsOf,
  TAP_COUNT,
  tileOf,
  viewOf,
  WEIGHTS,
} from './job'
import { bytes, highHalves, lowHalves, multiplyAdd, zipHigh, zipLow } from './lanes'
import { endCell, wholeWithin } from './resample'
import { firstSliceRow, sliceScale } from './slices'
import { listBlock } from './tile'
import { addRows, CELL } from './turned-rows'

// FBP of a cone beam, with the lanes across four views that lie a quarter turn apart: see ../quarter-turns.ts. The four
// meet their four voxels at the same place on the detector, so one address and one weight serve all of them. Only a
// quarter of the grid is walked. `job.projections` lists the addresses of four images for each view.

/** A quarter of a tile's points, since each has four voxel columns. */
const EDGE = 8

export function backTurnedCone(job: Job, task: i32, thread: i32): void {
  const scratch = scratchOf(job, thread)
  const half = (job.nx + 1) >> 1
  const along = (half + EDGE - 1) / EDGE
  const left = (task % along) * EDGE
  const top = (task / along) * EDGE
  const count = listBlock(job, left, top, min(left + EDGE, half), min(top + EDGE, half), scratch, false)
  if (count === 0) return
  memory.fill(tileOf(job, scratch), 0, <usize>(count * job.nz) * CELL)
  for (let index = 0; index < job.viewCount; index++) addView(job, index, scratch, count)
  addToVolume(job, scratch, count)
}

function addView(job: Job, index: i32, scratch: usize, count: i32): void {
  const view = viewOf(job, index)
  findFootprints(job, view, scratch, count)
  const rows = job.rows
  const width = job.rowWidth
  const line = sumsOf(job, scratch) + <usize>MARGIN * CELL
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += <usize>job.nz * CELL) {
    if (load<i32>(point, TAP_COUNT) === 0) continue
    const rowsPerMm = <f64>load<f32>(point, ROWS_PER_MM)
    const step = rowsPerMm * job.dz
    const start = firstSliceRow(job, view, rowsPerMm) - <f64>width * 0.5
    const from = wholeWithin((-start - width) / step + 1, job.nz)
    const to = endCell(start, 1 / step, rows, job.nz)
    if (from >= to) continue
    const first = start + from * step
    const firstRow = wholeWithin(first, rows) & ~3
    const endRow = wholeWithin(start + (to - 1) * step + width + 1, rows)
    blendColumns(job, job.projections + <usize>index * CELL, point, line, firstRow, endRow)
    const address = run + <usize>from * CELL
    const end = run + <usize>to * CELL
    addRows(address, end, line, first, step, width)
  }
}

// @inline
function blend(column: usize, next: usize, left: v128, right: v128): v128 {
  return multiplyAdd(left, v128.load(column), f32x4.mul(right, v128.load(column + next)))
}

/** Fills the line's rows from the point's two columns of each image. */
function blendColumns(job: Job, images: usize, point: usize, line: usize, firstRow: i32, endRow: i32): void {
  const next = bytes(job.rows)
  const offset = load<usize>(point, FIRST_COLUMN) * next
  const a = load<usize>(images) + offset
  const b = load<usize>(images, 4) + offset
  const c = load<usize>(images, 8) + offset
  const d = load<usize>(images, 12) + offset
  const left = v128.load32_splat(point, WEIGHTS)
  const right = v128.load32_splat(point, WEIGHTS + LIST)
  let cell = line + <usize>firstRow * CELL
  for (let at = bytes(firstRow); at < bytes(endRow); at += 16, cell += 4 * CELL) {
    const p = blend(a + at, next, left, right)
    const q = blend(b + at, next, left, right)
    const r = blend(c + at, next, left, right)
    const s = blend(d + at, next, left, right)
    v128.store(cell, lowHalves(zipLow(p, q), zipLow(r, s)))
    v128.store(cell, highHalves(zipLow(p, q), zipLow(r, s)), 16)
    v128.store(cell, lowHalves(zipHigh(p, q), zipHigh(r, s)), 32)
    v128.store(cell, highHalves(zipHigh(p, q), zipHigh(r, s)), 48)
  }
  // The last vectors may have run into the next column.
  for (let row = job.rows; row & 3; row++) v128.store(line + <usize>row * CELL, f32x4.splat(0))
}

/** Lane k goes to the voxels k quarter turns on from the point. */
function addToVolume(job: Job, scratch: usize, count: i32): void {
  const n = job.nx
  const nz = job.nz
  const scale = sliceScale(job)
  let run = tileOf(job, scratch)
  for (let point = scratch; point < scratch + bytes(count); point += 4, run += <usize>nz * CELL) {
    const index = <i32>((load<usize>(point, POINT_ADDRESS) - job.volume) / bytes(nz))
    let i = index % n
    let j = index / n
    // On an odd grid the middle row is the middle column turned, and the centre is itself.
    const lanes = 2 * j + 1 < n ? 4 : i === j ? 1 : 0
    for (let lane = 0; lane < lanes; lane++) {
      const voxels = job.volume + bytes((j * n + i) * nz)
      for (let z = 0; z < nz; z++)
        store<f32>(voxels + bytes(z), load<f32>(voxels + bytes(z)) + scale * load<f32>(run + bytes(4 * z + lane)))
      const turned = n - 1 - j
      j = i
      i = turned
    }
  }
}
