import { FIRST_COLUMN, Job, LIST, POINT_ADDRESS, ROWS_PER_MM, tileOf, View, WEIGHTS } from './job'
import { addTo, bytes, clampLanes, highHalves, lowHalves, multiplyAdd, wholeLanes, zipLow } from './lanes'

/** FBP of a few slices from many rows, as in a preview. The tile holds a list for each slice. */
export function backThin(job: Job, view: View, image: usize, scratch: usize, count: i32): void {
  for (let slice = 0; slice < job.nz; slice++) backSlice(job, view, image, scratch, count, slice)
}

export function addThinToVolume(job: Job, scratch: usize, count: i32): void {
  for (let at: usize = 0; at < bytes(count); at += 4) {
    let sums = tileOf(job, scratch) + at
    const first = load<usize>(scratch + at, POINT_ADDRESS)
    for (let voxel = first; voxel < first + bytes(job.nz); voxel += 4, sums += LIST)
      store<f32>(voxel, load<f32>(voxel) + load<f32>(sums))
  }
}

/** Lanes run across voxels, and each pass takes two rows. */
function backSlice(job: Job, view: View, image: usize, scratch: usize, count: i32, slice: i32): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  const rows = f32x4.splat(<f32>job.rows)
  const width = f32x4.splat(job.rowWidth)
  const scale = f32x4.splat(1 / job.rowWidth)
  const height = f32x4.splat(job.firstZ - view.sourceZ + <f32>slice * job.dz)
  const level = f32x4.splat(view.rowCentre + 0.5 - 0.5 * job.rowWidth)
  const stride = bytes(job.rows)
  const toRight = job.columns > 1 ? stride : 0
  const tile = tileOf(job, scratch) + <usize>slice * LIST
  // A width of 1, but for rounding, needs one pass.
  for (let taken: f32 = 0; taken < job.rowWidth + 0.99999; taken += 2) {
    let at: usize = 0
    do {
      const point = scratch + at
      // Row r runs from r to r + 1.
      const low = multiplyAdd(v128.load(point, ROWS_PER_MM), height, level)
      const from = f32x4.pmax(low, zero)
      const row = f32x4.pmin(f32x4.add(f32x4.floor(from), f32x4.splat(taken)), rows)
      const start = f32x4.pmax(f32x4.sub(from, row), zero)
      const end = f32x4.sub(f32x4.pmin(f32x4.add(low, width), rows), row)
      const lower = f32x4.pmax(f32x4.sub(f32x4.pmin(end, one), start), zero)
      const upper = clampLanes(f32x4.sub(end, one), zero, one)

      const columns = i32x4.mul(v128.load(point, FIRST_COLUMN), i32x4.splat(<i32>stride))
      const addresses = i32x4.add(i32x4.add(columns, i32x4.shl(wholeLanes(row), 2)), i32x4.splat(<i32>image))
      const p = <usize>i32x4.extract_lane(addresses, 0)
      const q = <usize>i32x4.extract_lane(addresses, 1)
      const r = <usize>i32x4.extract_lane(addresses, 2)
      const s = <usize>i32x4.extract_lane(addresses, 3)
      const left = twoRows(p, q, r, s, lower, upper)
      const right = twoRows(p + toRight, q + toRight, r + toRight, s + toRight, lower, upper)
      const sum = multiplyAdd(left, v128.load(point, WEIGHTS), f32x4.mul(right, v128.load(point, WEIGHTS + LIST)))
      addTo(tile + at, f32x4.mul(sum, scale))
      at += 16
    } while (at < bytes(count))
  }
}

/** For each of four addresses, the weighted sum of the two floats there. */
// @inline
function twoRows(p: usize, q: usize, r: usize, s: usize, lower: v128, upper: v128): v128 {
  const near = zipLow(v128.load64_zero(p), v128.load64_zero(q))
  const far = zipLow(v128.load64_zero(r), v128.load64_zero(s))
  return multiplyAdd(lowHalves(near, far), lower, f32x4.mul(highHalves(near, far), upper))
}
