import { addTo, multiplyAdd } from './lanes'

// From rows to slices for turned-cone.ts, where each row and slice is a whole vector.

/** Bytes of a row or a slice, with its four lanes. */
export const CELL: usize = 16
/** Positions are fixed point, with a cell's address in the high half. */
const ONE_CELL: f64 = 68719476736

/** How a slice takes its rows: between two, or over a width of up to two, or over more. */
const INTERPOLATED = 0
const NARROW = 1
const WIDE = 2

/** Adds to each slice from `address` to `end` the sum of `width` rows of the line. They start at `first`, `step` apart. */
export function addRows(address: usize, end: usize, line: usize, first: f64, step: f64, width: f32): void {
  if (width === 1) addSlices(address, end, line, first, step, width, INTERPOLATED)
  else if (width <= 2) addSlices(address, end, line, first, step, width, NARROW)
  else addSlices(address, end, line, first, step, width, WIDE)
}

// @inline
function fixedPoint(cells: f64): u64 {
  return <u64>((<i64>(cells * ONE_CELL)) & ~15)
}

// @inline
function cellAt(position: u64): usize {
  return (<usize>(position >> 32)) & ~15
}

/** The top bits as a float's mantissa give 1 + fraction. */
// @inline
function fractionsOf(bits: v128): v128 {
  const one = f32x4.splat(1)
  return f32x4.sub(v128.or(i32x4.shr_u(bits, 9), one), one)
}

// @inline
function laneOf(values: v128, lane: i32): v128 {
  if (lane === 0) return v128.shuffle<f32>(values, values, 0, 0, 0, 0)
  if (lane === 1) return v128.shuffle<f32>(values, values, 1, 1, 1, 1)
  return lane === 2 ? v128.shuffle<f32>(values, values, 2, 2, 2, 2) : v128.shuffle<f32>(values, values, 3, 3, 3, 3)
}

/**
 * The sum of the rows from `position` on, for the slice whose `fractions` are in this lane. After the first row come
 * `whole` bytes of rows that count in full, and then two that share the `rest` of the width.
 */
// @inline
function rowsAt(position: u64, fractions: v128, rest: v128, whole: usize, lane: i32, kind: i32): v128 {
  const cell = cellAt(position)
  const first = v128.load(cell)
  if (kind === INTERPOLATED) return multiplyAdd(f32x4.sub(v128.load(cell, 16), first), laneOf(fractions, lane), first)
  const one = f32x4.splat(1)
  const near = f32x4.pmin(rest, one)
  let sum = f32x4.mul(first, laneOf(f32x4.sub(one, fractions), lane))
  const last = kind === WIDE ? cell + whole : cell
  if (kind === WIDE) for (let at = cell; at < last; at += CELL) sum = f32x4.add(sum, v128.load(at, 16))
  sum = multiplyAdd(v128.load(last, 16), laneOf(near, lane), sum)
  return multiplyAdd(v128.load(last, 32), laneOf(f32x4.sub(rest, near), lane), sum)
}

// @inline
function addSlices(address: usize, end: usize, line: usize, first: f64, step: f64, width: f32, kind: i32): void {
  const wholeRows = max<i32>(<i32>ceil(width) - 2, 0)
  const whole = <usize>wholeRows * CELL
  const beyond = f32x4.splat(width - <f32>(wholeRows + 1))
  const stride = fixedPoint(step)
  let position = ((<u64>line) << 32) + fixedPoint(first)
  const bitStep = i32x4.splat(<i32>(stride >> 4))
  let bits = i32x4.add(i32x4.splat(<i32>(position >> 4)), i32x4.mul(bitStep, i32x4(0, 1, 2, 3)))
  const bitStride = i32x4.shl(bitStep, 2)
  for (; address + 4 * CELL <= end; address += 4 * CELL) {
    const fractions = fractionsOf(bits)
    const rest = f32x4.add(beyond, fractions)
    bits = i32x4.add(bits, bitStride)
    addTo(address, rowsAt(position, fractions, rest, whole, 0, kind))
    addTo(address + 16, rowsAt((position += stride), fractions, rest, whole, 1, kind))
    addTo(address + 32, rowsAt((position += stride), fractions, rest, whole, 2, kind))
    addTo(address + 48, rowsAt((position += stride), fractions, rest, whole, 3, kind))
    position += stride
  }
  for (; address < end; address += CELL, position += stride) {
    const fractions = fractionsOf(i32x4.splat(<i32>(position >> 4)))
    addTo(address, rowsAt(position, fractions, f32x4.add(beyond, fractions), whole, 0, kind))
  }
}
