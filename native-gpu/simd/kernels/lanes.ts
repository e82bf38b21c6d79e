// `pmin` and `pmax` are one instruction on x86, where `min` and `max` are eight.

// @inline
export function clampLanes(value: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, low), high)
}

/** a * b + c */
// @inline
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c)
}

// @inline
export function addTo(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value))
}

/** Whole floats below 2^22 as integers, without the saturating conversion's extra work. */
// @inline
export function wholeLanes(value: v128): v128 {
  const shifter = f32x4.splat(12582912)
  return i32x4.sub(f32x4.add(value, shifter), shifter)
}

// @inline
export function largestLane(value: v128): i32 {
  return max(
    max(i32x4.extract_lane(value, 0), i32x4.extract_lane(value, 1)),
    max(i32x4.extract_lane(value, 2), i32x4.extract_lane(value, 3)),
  )
}

/** The first two lanes of each, interleaved. With the three below it transposes four vectors. */
// @inline
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5)
}

// @inline
export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7)
}

// @inline
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2)
}

// @inline
export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3)
}

// @inline
export function roundUp(count: i32): i32 {
  return (count + 3) & ~3
}

/** The size in bytes of `count` floats. */
// @inline
export function bytes(count: i32): usize {
  return (<usize>count) << 2
}

/** Adds exactly `count` floats: what follows the target may be another thread's. */
// @inline
export function addRun(target: usize, source: usize, count: i32): void {
  const whole = bytes(count & ~3)
  for (let at: usize = 0; at < whole; at += 16) addTo(target + at, v128.load(source + at))
  for (let at = whole; at < bytes(count); at += 4)
    store<f32>(target + at, load<f32>(target + at) + load<f32>(source + at))
}

/** Copies exactly `count` floats, so that the target's margin stays zero. */
// @inline
export function copyRun(target: usize, source: usize, count: i32): void {
  const whole = bytes(count & ~3)
  for (let at: usize = 0; at < whole; at += 16) v128.store(target + at, v128.load(source + at))
  for (let at = whole; at < bytes(count); at += 4) store<f32>(target + at, load<f32>(source + at))
}

/** The angle of (depth, side) for depth > 0, to float32 accuracy. */
// @inline
export function arcTangent(side: v128, depth: v128, distance: v128): v128 {
  // Halving the angle twice brings the tangent below 0.42, where the series is short.
  const halfDepth = f32x4.add(depth, distance)
  const halfDistance = f32x4.sqrt(multiplyAdd(side, side, f32x4.mul(halfDepth, halfDepth)))
  const tangent = f32x4.div(side, f32x4.add(halfDepth, halfDistance))
  const square = f32x4.mul(tangent, tangent)
  let series = multiplyAdd(square, f32x4.splat(-4.0 / 15), f32x4.splat(4.0 / 13))
  series = multiplyAdd(square, series, f32x4.splat(-4.0 / 11))
  series = multiplyAdd(square, series, f32x4.splat(4.0 / 9))
  series = multiplyAdd(square, series, f32x4.splat(-4.0 / 7))
  series = multiplyAdd(square, series, f32x4.splat(4.0 / 5))
  series = multiplyAdd(square, series, f32x4.splat(-4.0 / 3))
  return f32x4.mul(tangent, multiplyAdd(square, series, f32x4.splat(4)))
}
