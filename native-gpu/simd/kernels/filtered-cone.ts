import { findFootprints } from './footprint'
import {
  FIRST_COLUMN,
  Job,
  LIST,
  ROWS_PER_MM,
  sumsOf,
  TAP_COUNT,
  tileOf,
  tileStride,
  View,
  viewOf,
  WEIGHTS,
} from './job'
import { bytes, largestLane, multiplyAdd } from './lanes'
import { addMeans, resample, wholeWithin } from './resample'

// FBP of a cone beam from any views. A point's two columns of each view in a bundle are blended into one line, which is
// then resampled to its slices. That is most of the work, and the views of a bundle share it.

const MAX_BUNDLE = 3
/** Rows by which the points of a group may differ at any slice. */
const MAX_SPREAD: f32 = 3

// `../projection.ts` leaves room after the tile for these lists, and for a line with its margins.
const MEETS_ANY: usize = 0
/** Each view of a bundle has three lists: its columns' addresses and their two weights. */
const MEMBERS: usize = LIST
const MEMBER: usize = 3 * LIST
const LISTS: usize = MEMBERS + <usize>MAX_BUNDLE * MEMBER

/** The most rows from one slice to the next for which a vector's spare lanes stay within the line's margin. */
// @inline
function longestStep(job: Job): f32 {
  return job.rowWidth * 2 + 2
}

// @inline
function marginOf(job: Job): i32 {
  return 8 * <i32>ceil(job.rowWidth) + 24
}

export function backFilteredCone(job: Job, scratch: usize, count: i32): void {
  const lists = sumsOf(job, scratch)
  for (let first = 0; first < job.viewCount;) {
    const view = viewOf(job, first)
    let size = 0
    do listMember(job, first + size, scratch, count, lists, size)
    while (++size < MAX_BUNDLE && first + size < job.viewCount && sharesRows(view, viewOf(job, first + size)))
    addBundle(job, view, scratch, count, size)
    first += size
  }
}

/** Whether two views take their rows from the same place, but for rounding. */
function sharesRows(a: View, b: View): bool {
  const turn = a.rowTurn - b.rowTurn
  const sine = a.acrossX * b.acrossY - a.acrossY * b.acrossX
  const alike = a.rowCentre === b.rowCentre && a.sourceZ === b.sourceZ && abs(a.rowFocal / b.rowFocal - 1) < 1e-6
  const apart = abs(a.sideOffset - b.sideOffset) + abs(a.depthOffset - b.depthOffset)
  const onward = a.acrossX * b.acrossX + a.acrossY * b.acrossY > 0
  return (
    turn !== 0 && alike && onward && apart < 1e-6 * a.depthOffset && abs(turn * (1 - (turn * turn) / 6) - sine) < 1e-6
  )
}

function listMember(job: Job, index: i32, scratch: usize, count: i32, lists: usize, member: i32): void {
  findFootprints(job, viewOf(job, index), scratch, count)
  const image = i32x4.splat(<i32>(job.projections + bytes(index * job.columns * job.rows)))
  const stride = i32x4.splat(<i32>bytes(job.rows))
  const own = lists + MEMBERS + <usize>member * MEMBER
  for (let at: usize = 0; at < bytes(count); at += 16) {
    const before = member > 0 ? v128.load(lists + at, MEETS_ANY) : i32x4.splat(0)
    v128.store(lists + at, v128.or(before, v128.load(scratch + at, TAP_COUNT)), MEETS_ANY)
    v128.store(own + at, i32x4.add(image, i32x4.mul(v128.load(scratch + at, FIRST_COLUMN), stride)))
    v128.store(own + at, v128.load(scratch + at, WEIGHTS), LIST)
    v128.store(own + at, v128.load(scratch + at, WEIGHTS + LIST), 2 * LIST)
  }
}

/** Points that lie at about the same depth share their ranges of rows and slices. */
function addBundle(job: Job, view: View, scratch: usize, count: i32, size: i32): void {
  let least = v128.load(scratch, ROWS_PER_MM)
  let most = least
  for (let at: usize = 16; at < bytes(count); at += 16) {
    least = f32x4.pmin(least, v128.load(scratch + at, ROWS_PER_MM))
    most = f32x4.pmax(most, v128.load(scratch + at, ROWS_PER_MM))
  }
  // Positive floats are in the order of their bits.
  const low = reinterpret<f32>(-largestLane(i32x4.neg(least)))
  const high = reinterpret<f32>(largestLane(most))
  const height = job.firstZ - view.sourceZ
  const farthest = max(abs(height), abs(height + <f32>job.nz * job.dz))
  // Slices that are off the detector for all of the points need not agree.
  const reach = min(farthest, (max(abs(view.rowCentre), abs(<f32>job.rows - view.rowCentre)) + job.rowWidth) / low)
  if ((high - low) * reach <= MAX_SPREAD) return addGroup(job, view, scratch, size, 0, count, low, high)
  for (let point = 0; point < count; point++) {
    const own = load<f32>(scratch + bytes(point), ROWS_PER_MM)
    addGroup(job, view, scratch, size, point, point + 1, own, own)
  }
}

/** For the points from `point` to `end`, whose rows for each mm are from `low` to `high`. */
function addGroup(job: Job, view: View, scratch: usize, size: i32, point: i32, end: i32, low: f64, high: f64): void {
  const rows = job.rows
  const width = job.rowWidth
  const dz = <f64>job.dz
  const level = <f64>view.rowCentre + 0.5 - 0.5 * <f64>width
  const height = <f64>job.firstZ - <f64>view.sourceZ
  const under = -level - width
  const over = <f64>rows - level
  const from = wholeWithin((under / (under < 0 ? low : high) - height) / dz + 1, job.nz)
  const to = wholeWithin((over / (over > 0 ? low : high) - height) / dz + 1, job.nz)
  const bottom = height + from * dz
  const top = height + (to - 1) * dz
  const firstRow = wholeWithin(level + bottom * (bottom < 0 ? high : low) - 0.01, rows)
  const endRow = wholeWithin(level + top * (top > 0 ? high : low) + width + 1.01, rows)
  if (to <= from || endRow === 0 || firstRow === rows) return

  const lists = sumsOf(job, scratch)
  const line = lists + LISTS + bytes(marginOf(job))
  const toRight = job.columns > 1 ? bytes(rows) : 0
  const runStride = tileStride(job)
  for (let run = tileOf(job, scratch) + <usize>point * runStride; point < end; point++, run += runStride) {
    if (load<i32>(lists + bytes(point), MEETS_ANY) === 0) continue
    const members = lists + MEMBERS + bytes(point)
    if (size === 1) blendColumns(line, members, toRight, bytes(firstRow & ~3), bytes(endRow), 1)
    else if (size === 2) blendColumns(line, members, toRight, bytes(firstRow & ~3), bytes(endRow), 2)
    else blendColumns(line, members, toRight, bytes(firstRow & ~3), bytes(endRow), 3)
    // The last vector may have run into the next column.
    if (rows & 3) v128.store(line + bytes(rows), f32x4.splat(0))
    const rowsPerMm = <f64>load<f32>(scratch + bytes(point), ROWS_PER_MM)
    const step = rowsPerMm * dz
    const first = level + rowsPerMm * bottom
    if (step <= longestStep(job)) addMeans(run + bytes(from), run + bytes(to), line, first, step, width)
    else resample(run + bytes(from), 0, to - from, line, rows, first, step, width, 1 / width, true)
  }
}

// @inline
function blend(column: usize, toRight: usize, left: v128, right: v128): v128 {
  return multiplyAdd(left, v128.load(column), f32x4.mul(right, v128.load(column + toRight)))
}

// @inline
function blendColumns(line: usize, members: usize, toRight: usize, at: usize, end: usize, size: i32): void {
  const a = load<usize>(members)
  const aLeft = v128.load32_splat(members, LIST)
  const aRight = v128.load32_splat(members, 2 * LIST)
  const b = size > 1 ? load<usize>(members, MEMBER) : a
  const bLeft = size > 1 ? v128.load32_splat(members, MEMBER + LIST) : aLeft
  const bRight = size > 1 ? v128.load32_splat(members, MEMBER + 2 * LIST) : aRight
  const c = size > 2 ? load<usize>(members, 2 * MEMBER) : a
  const cLeft = size > 2 ? v128.load32_splat(members, 2 * MEMBER + LIST) : aLeft
  const cRight = size > 2 ? v128.load32_splat(members, 2 * MEMBER + 2 * LIST) : aRight
  do {
    let sum = blend(a + at, toRight, aLeft, aRight)
    if (size > 1) sum = f32x4.add(sum, blend(b + at, toRight, bLeft, bRight))
    if (size > 2) sum = f32x4.add(sum, blend(c + at, toRight, cLeft, cRight))
    v128.store(line + at, sum)
    at += 16
  } while (at < end)
}
