import { LIST, WEIGHTS } from './job'
import { addTo, multiplyAdd } from './lanes'

// Both directions pass between one run of rows and a point's few detector columns, which lie `stride` apart.
// `from` and `to` are byte offsets along the rows.

/** run (+)= the weighted sum of the columns. */
// @inline
export function gatherColumns(
  run: usize,
  column: usize,
  stride: usize,
  point: usize,
  taps: i32,
  from: usize,
  to: usize,
  add: bool,
): void {
  if (taps === 1) gatherSome(run, column, stride, point, 1, from, to, add)
  else if (taps === 2) gatherSome(run, column, stride, point, 2, from, to, add)
  else gatherSome(run, column, stride, point, 3, from, to, add)
  for (let tap: usize = 3; tap < <usize>taps; tap++) {
    gatherSome(run, column + tap * stride, stride, point + tap * LIST, 1, from, to, true)
  }
}

// @inline
function gatherSome(
  run: usize,
  column: usize,
  stride: usize,
  point: usize,
  taps: i32,
  from: usize,
  to: usize,
  add: bool,
): void {
  const first = v128.load32_splat(point, WEIGHTS)
  const second = v128.load32_splat(point, WEIGHTS + LIST)
  const third = v128.load32_splat(point, WEIGHTS + 2 * LIST)
  for (let at = from; at < to; at += 16) {
    let sum = f32x4.mul(first, v128.load(column + at))
    if (taps > 1) sum = multiplyAdd(second, v128.load(column + stride + at), sum)
    if (taps > 2) sum = multiplyAdd(third, v128.load(column + 2 * stride + at), sum)
    if (add) addTo(run + at, sum)
    else v128.store(run + at, sum)
  }
}

/** Each column += its weight times the run. */
// @inline
export function spreadOverColumns(
  run: usize,
  column: usize,
  stride: usize,
  point: usize,
  taps: i32,
  from: usize,
  to: usize,
): void {
  if (taps === 1) spreadSome(run, column, stride, point, 1, from, to)
  else if (taps === 2) spreadSome(run, column, stride, point, 2, from, to)
  else spreadSome(run, column, stride, point, 3, from, to)
  for (let tap: usize = 3; tap < <usize>taps; tap++) {
    spreadSome(run, column + tap * stride, stride, point + tap * LIST, 1, from, to)
  }
}

// @inline
function spreadSome(run: usize, column: usize, stride: usize, point: usize, taps: i32, from: usize, to: usize): void {
  const first = v128.load32_splat(point, WEIGHTS)
  const second = v128.load32_splat(point, WEIGHTS + LIST)
  const third = v128.load32_splat(point, WEIGHTS + 2 * LIST)
  for (let at = from; at < to; at += 16) {
    const value = v128.load(run + at)
    addTo(column + at, f32x4.mul(first, value))
    if (taps > 1) addTo(column + stride + at, f32x4.mul(second, value))
    if (taps > 2) addTo(column + 2 * stride + at, f32x4.mul(third, value))
  }
}
