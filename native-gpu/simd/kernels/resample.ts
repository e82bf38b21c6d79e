import { addTo, bytes, clampLanes, highHalves, lowHalves, multiplyAdd, roundUp, zipHigh, zipLow } from './lanes'

/** In place of a count of taps: two, for cells of width and scale 1, which is linear interpolation. */
const INTERPOLATED = 1

/**
 * Rows and slices are both runs of unit cells. Target cell i gets `scale` times the source's integral from
 * `start + i * step` over `width`. `from` is a multiple of 4, `to` is rounded up to one, and the source
 * has MARGIN zeros on each side.
 */
// @inline
export function resample(
  target: usize,
  from: i32,
  to: i32,
  source: usize,
  length: i32,
  start: f64,
  step: f64,
  width: f32,
  scale: f32,
  add: bool,
): void {
  const address = target + bytes(from)
  const end = target + bytes(roundUp(to))
  const first = start + <f64>from * step
  if (width > 3 || step > 3) resampleWide(address, end, source, length, first, step, width, scale, add)
  else if (width > 2) resampleNarrow(address, end, source, first, step, width, scale, add, 4)
  else if (width > 1) resampleNarrow(address, end, source, first, step, width, scale, add, 3)
  else if (width === 1 && scale === 1) resampleNarrow(address, end, source, first, step, 1, 1, add, INTERPOLATED)
  else resampleNarrow(address, end, source, first, step, width, scale, add, 2)
}

/**
 * Adds the source's mean over `width`, in parts that the narrow loop can take. It reads up to three steps past the last
 * cell, so the margin after the source must be that wide.
 */
export function addMeans(address: usize, end: usize, source: usize, first: f64, step: f64, width: f32): void {
  const scale: f32 = 1 / width
  if (width === 1) return resampleNarrow(address, end, source, first, step, 1, 1, true, INTERPOLATED)
  let rest = width
  for (; rest > 3; rest -= 3, first += 3) resampleNarrow(address, end, source, first, step, 3, scale, true, 4)
  if (rest > 2) resampleNarrow(address, end, source, first, step, rest, scale, true, 4)
  else if (rest > 1) resampleNarrow(address, end, source, first, step, rest, scale, true, 3)
  else resampleNarrow(address, end, source, first, step, rest, scale, true, 2)
}

/** The first target cell that meets the source, rounded down to a multiple of 4. */
// @inline
export function firstCell(start: f64, inverseStep: f64, width: f32, count: i32): i32 {
  return wholeWithin((-start - width) * inverseStep + 1, count) & ~3
}

/** One past the last target cell that meets the source. */
// @inline
export function endCell(start: f64, inverseStep: f64, length: i32, count: i32): i32 {
  return wholeWithin((<f64>length - start) * inverseStep + 1, count)
}

// @inline
export function wholeWithin(value: f64, limit: i32): i32 {
  if (!(value > 0)) return 0
  return value < limit ? <i32>value : limit
}

/** Positions are fixed point, with a float's address in the high half: no conversion stands in the loop. */
const ONE_CELL: f64 = 17179869184

// @inline
function cellAt(position: u64): usize {
  return (<usize>(position >> 32)) & ~3
}

// @inline
function resampleNarrow(
  address: usize,
  end: usize,
  source: usize,
  first: f64,
  step: f64,
  width: f32,
  scale: f32,
  add: bool,
  taps: i32,
): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  const stride = <u64>((<i64>(step * ONE_CELL)) & ~3)
  let position = ((<u64>source) << 32) + <u64>((<i64>(first * ONE_CELL)) & ~3)
  const fractionStep = i32x4.splat(<i32>(stride >> 2))
  let fractionBits = i32x4.add(i32x4.splat(<i32>(position >> 2)), i32x4.mul(fractionStep, i32x4(0, 1, 2, 3)))
  const fractionStride = i32x4.shl(fractionStep, 2)
  const widths = f32x4.splat(width)
  const scales = f32x4.splat(scale)

  for (; address < end; address += 16) {
    const a = cellAt(position)
    const b = cellAt((position += stride))
    const c = cellAt((position += stride))
    const d = cellAt((position += stride))
    position += stride
    // The fraction's top bits as a float's mantissa give 1 + fraction.
    const toNextCell = f32x4.sub(f32x4.splat(2), v128.or(i32x4.shr_u(fractionBits, 9), one))
    fractionBits = i32x4.add(fractionBits, fractionStride)
    const firstWeight = f32x4.pmin(toNextCell, widths)
    const rest = f32x4.sub(widths, firstWeight)

    const p = v128.load(a)
    const q = v128.load(b)
    const r = v128.load(c)
    const s = v128.load(d)
    const nearLow = zipLow(p, q)
    const farLow = zipLow(r, s)
    const secondWeight = taps === 2 ? rest : f32x4.pmin(rest, one)
    let sum = multiplyAdd(lowHalves(nearLow, farLow), firstWeight, f32x4.mul(highHalves(nearLow, farLow), secondWeight))
    if (taps > 2) {
      const nearHigh = zipHigh(p, q)
      const farHigh = zipHigh(r, s)
      const beyond = f32x4.sub(rest, secondWeight)
      const thirdWeight = taps === 3 ? beyond : clampLanes(beyond, zero, one)
      sum = multiplyAdd(lowHalves(nearHigh, farHigh), thirdWeight, sum)
      if (taps > 3) sum = multiplyAdd(highHalves(nearHigh, farHigh), f32x4.sub(beyond, thirdWeight), sum)
    }
    sum = f32x4.mul(sum, scales)
    if (taps === INTERPOLATED) {
      const second = highHalves(nearLow, farLow)
      sum = multiplyAdd(f32x4.sub(lowHalves(nearLow, farLow), second), toNextCell, second)
    }
    if (add) addTo(address, sum)
    else v128.store(address, sum)
  }
}

/** Cells that each span many of the source's: the lanes run along the source instead. */
function resampleWide(
  address: usize,
  end: usize,
  source: usize,
  length: i32,
  first: f64,
  step: f64,
  width: f32,
  scale: f32,
  add: bool,
): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  for (let low = first; address < end; address += 4, low += step) {
    const from = wholeWithin(low, length)
    const to = wholeWithin(low + width + 1, length)
    let lows = f32x4.sub(f32x4.splat(<f32>(low - from)), f32x4(0, 1, 2, 3))
    let highs = f32x4.sub(f32x4.splat(<f32>(low + width - from)), f32x4(0, 1, 2, 3))
    let sums = zero
    for (let cell = from; cell < to; cell += 4) {
      const overlaps = f32x4.sub(clampLanes(highs, zero, one), clampLanes(lows, zero, one))
      sums = multiplyAdd(v128.load(source + bytes(cell)), overlaps, sums)
      lows = f32x4.sub(lows, f32x4.splat(4))
      highs = f32x4.sub(highs, f32x4.splat(4))
    }
    sums = f32x4.add(sums, highHalves(sums, sums))
    const sum = scale * (f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1))
    store<f32>(address, add ? load<f32>(address) + sum : sum)
  }
}
