import { addTo, bytes, clampLanes, multiplyAdd, wholeLanes } from '../lanes'
import { Bin, LineJob, LineView } from './job'

// The part of a weight that lies in the plane: the share of a voxel's width that is inside the bin's strip.

// @inline
function keep(end: usize, address: i32, weight: f32): usize {
  store<i32>(end, address)
  store<f32>(end, weight, 4)
  return end + ((<usize>(weight > 0)) << 3)
}

/**
 * Lists (address, weight) of the voxel columns that a bin meets in some rows, and returns the list's end. Row 0 would
 * start at `origin`. It takes four rows at a time and has no branch on a weight, which could not be predicted.
 */
export function listVoxels(
  job: LineJob,
  view: LineView,
  bin: Bin,
  firstRow: i32,
  endRow: i32,
  origin: usize,
  rowBytes: i32,
  voxelBytes: i32,
  list: usize,
): usize {
  const runs = job.runs + (view.axis === 0 ? 0 : bytes(2 * job.ny))
  const low = view.acrossPerMm * bin.low + view.across
  const high = view.acrossPerMm * bin.high + view.across
  const one = f32x4.splat(1)
  let end = list
  for (let row = firstRow; row < endRow; row += 4) {
    const rows = i32x4.add(i32x4.splat(row), i32x4(0, 1, 2, 3))
    const drift = f32x4.mul(f32x4.convert_i32x4_s(rows), f32x4.splat(view.acrossPerRow))
    const near = v128.load(runs + bytes(2 * row))
    const far = v128.load(runs + bytes(2 * row), 16)
    const first = v128.shuffle<f32>(near, far, 0, 2, 4, 6)
    const last = v128.shuffle<f32>(near, far, 1, 3, 5, 7)
    let left = clampLanes(f32x4.add(drift, f32x4.splat(min(low, high))), first, last)
    let right = clampLanes(f32x4.add(drift, f32x4.splat(max(low, high))), first, last)
    right = v128.bitselect(right, left, i32x4.lt_s(rows, i32x4.splat(endRow)))
    let edge = f32x4.floor(left)
    let addresses = i32x4.add(
      i32x4.add(i32x4.splat(<i32>origin), i32x4.mul(rows, i32x4.splat(rowBytes))),
      i32x4.mul(wholeLanes(edge), i32x4.splat(voxelBytes)),
    )
    while (v128.any_true(f32x4.lt(left, right))) {
      edge = f32x4.add(edge, one)
      const weights = f32x4.sub(f32x4.pmin(edge, right), left)
      end = keep(end, i32x4.extract_lane(addresses, 0), f32x4.extract_lane(weights, 0))
      end = keep(end, i32x4.extract_lane(addresses, 1), f32x4.extract_lane(weights, 1))
      end = keep(end, i32x4.extract_lane(addresses, 2), f32x4.extract_lane(weights, 2))
      end = keep(end, i32x4.extract_lane(addresses, 3), f32x4.extract_lane(weights, 3))
      left = edge
      addresses = i32x4.add(addresses, i32x4.splat(voxelBytes))
    }
  }
  return end
}

/** column = the weighted sum of the listed columns, 16 slices at a time. What lands past the last slice is junk. */
export function gatherColumn(list: usize, end: usize, column: usize, slices: i32): void {
  for (let at: usize = 0; at < bytes(slices); at += 64) {
    let a = f32x4.splat(0)
    let b = a
    let c = a
    let d = a
    for (let entry = list; entry < end; entry += 8) {
      const source = load<usize>(entry) + at
      const weight = v128.load32_splat(entry, 4)
      a = multiplyAdd(weight, v128.load(source), a)
      b = multiplyAdd(weight, v128.load(source, 16), b)
      c = multiplyAdd(weight, v128.load(source, 32), c)
      d = multiplyAdd(weight, v128.load(source, 48), d)
    }
    v128.store(column + at, a)
    v128.store(column + at, b, 16)
    v128.store(column + at, c, 32)
    v128.store(column + at, d, 48)
  }
}

/** The transpose, into columns that are padded to 16 slices. */
export function scatterColumn(list: usize, end: usize, column: usize, slices: i32): void {
  for (let at: usize = 0; at < bytes(slices); at += 64) {
    const a = v128.load(column + at)
    const b = v128.load(column + at, 16)
    const c = v128.load(column + at, 32)
    const d = v128.load(column + at, 48)
    for (let entry = list; entry < end; entry += 8) {
      const target = load<usize>(entry) + at
      const weight = v128.load32_splat(entry, 4)
      addTo(target, f32x4.mul(weight, a))
      addTo(target + 16, f32x4.mul(weight, b))
      addTo(target + 32, f32x4.mul(weight, c))
      addTo(target + 48, f32x4.mul(weight, d))
    }
  }
}
