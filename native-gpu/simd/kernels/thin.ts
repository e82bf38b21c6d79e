import { FIRST_COLUMN, Job, LIST, ROWS_PER_MM, tileOf, View, WEIGHTS } from './job'
import { addTo, bytes, clampLanes, highHalves, lowHalves, multiplyAdd, wholeLanes, zipLow } from './lanes'

/** FBP of a lone slice from many rows, as in a preview. Lanes run across voxels, and each pass takes two rows. */
export function backThin(job: Job, view: View, image: usize, scratch: usize, count: i32): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  const rows = f32x4.splat(<f32>job.rows)
  const width = f32x4.splat(job.rowWidth)
  const scale = f32x4.splat(1 / job.rowWidth)
  const height = f32x4.splat(job.firstZ - view.sourceZ)
  const level = f32x4.splat(view.rowCentre + 0.5 - 0.5 * job.rowWidth)
  const stride = bytes(job.rows)
  const toRight = job.columns > 1 ? stride : 0
  const tile = tileOf(job, scratch)
  for (let taken: f32 = 0; taken < job.rowWidth + 1; taken += 2) {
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
