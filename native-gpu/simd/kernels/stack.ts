import { FIRST_COLUMN, Job, LIST, tileOf, tileStride, WEIGHTS } from './job'
import { addTo, bytes, multiplyAdd } from './lanes'

// Stacked rows, in the usual case: a tile's footprints are narrow and clear of the detector's edges. Every point then
// takes the same number of columns, some with weight 0, and the loop over points holds no branch to mispredict.

/** Passes between the tile's runs and the image's columns, which lie `stride` apart. At most 4 taps. */
// @inline
export function passStack(
  job: Job,
  image: usize,
  stride: usize,
  scratch: usize,
  count: i32,
  taps: i32,
  forward: bool,
): void {
  if (taps <= 2) passRows(job, image, stride, scratch, count, 2, forward)
  else if (taps === 3) passRows(job, image, stride, scratch, count, 3, forward)
  else passRows(job, image, stride, scratch, count, 4, forward)
}

// @inline
function passRows(job: Job, image: usize, stride: usize, scratch: usize, count: i32, taps: i32, forward: bool): void {
  const tile = tileOf(job, scratch)
  const length = tileStride(job)
  let at: usize = 0
  for (; at + 64 <= length; at += 64)
    passBand(tile + at, length, image + at, stride, scratch, count, taps, forward, true)
  for (; at < length; at += 16) passBand(tile + at, length, image + at, stride, scratch, count, taps, forward, false)
}

/** Four rows of every point, or sixteen if the band is `wide`. */
// @inline
function passBand(
  run: usize,
  runStride: usize,
  image: usize,
  stride: usize,
  scratch: usize,
  count: i32,
  taps: i32,
  forward: bool,
  wide: bool,
): void {
  const end = scratch + bytes(count)
  let point = scratch
  do {
    const a = image + load<usize>(point, FIRST_COLUMN) * stride
    const b = a + stride
    const c = b + stride
    const d = c + stride
    const p = v128.load32_splat(point, WEIGHTS)
    const q = v128.load32_splat(point, WEIGHTS + LIST)
    const r = v128.load32_splat(point, WEIGHTS + 2 * LIST)
    const s = v128.load32_splat(point, WEIGHTS + 3 * LIST)
    passVector(run, a, b, c, d, p, q, r, s, taps, forward, 0)
    if (wide) {
      passVector(run, a, b, c, d, p, q, r, s, taps, forward, 16)
      passVector(run, a, b, c, d, p, q, r, s, taps, forward, 32)
      passVector(run, a, b, c, d, p, q, r, s, taps, forward, 48)
    }
    run += runStride
    point += 4
  } while (point < end)
}

/** Columns a to d have the weights p to s. */
// @inline
function passVector(
  run: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  p: v128,
  q: v128,
  r: v128,
  s: v128,
  taps: i32,
  forward: bool,
  at: usize,
): void {
  const value = v128.load(run + at)
  if (forward) {
    addTo(a + at, f32x4.mul(p, value))
    addTo(b + at, f32x4.mul(q, value))
    if (taps > 2) addTo(c + at, f32x4.mul(r, value))
    if (taps > 3) addTo(d + at, f32x4.mul(s, value))
  } else {
    let sum = multiplyAdd(p, v128.load(a + at), f32x4.mul(q, v128.load(b + at)))
    if (taps > 2) sum = multiplyAdd(r, v128.load(c + at), sum)
    if (taps > 3) sum = multiplyAdd(s, v128.load(d + at), sum)
    v128.store(run + at, f32x4.add(value, sum))
  }
}
