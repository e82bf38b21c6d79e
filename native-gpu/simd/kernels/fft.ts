// FFT of four complex lines at once, in passes of radix 4. The forward transform leaves its result in bit-reversed order
// and the inverse takes it so, so nothing is sorted. `turns` holds cos and sin of 2πk / size, and size is at least 4.

/** Bytes of one sample: four real parts, then four imaginary ones. */
export const SAMPLE: usize = 32

export function forwardFft(samples: usize, size: i32, turns: usize): void {
  const odd = ctz(size) & 1
  if (odd) passOfTwo(samples, size, turns, false)
  for (let quarter = size >> (2 + odd); quarter > 1; quarter >>= 2) passOfFour(samples, size, turns, quarter, false)
  passOfFour(samples, size, turns, 1, false)
}

/** It is not divided by the size. */
export function inverseFft(samples: usize, size: i32, turns: usize): void {
  passOfFour(samples, size, turns, 1, true)
  for (let quarter = 4; quarter <= size >> 2; quarter <<= 2) passOfFour(samples, size, turns, quarter, true)
  if (ctz(size) & 1) passOfTwo(samples, size, turns, true)
}

/** Stores a sample, turned back by the angle at `turn` unless that is known to be 0. */
// @inline
function storeTurned(at: usize, real: v128, imaginary: v128, turn: usize, plain: bool): void {
  if (plain) {
    v128.store(at, real)
    v128.store(at, imaginary, 16)
    return
  }
  const cos = v128.load32_splat(turn)
  const sin = v128.load32_splat(turn, 4)
  v128.store(at, f32x4.add(f32x4.mul(real, cos), f32x4.mul(imaginary, sin)))
  v128.store(at, f32x4.sub(f32x4.mul(imaginary, cos), f32x4.mul(real, sin)), 16)
}

/** The real part of a sample that is turned on by the angle at `turn`. */
// @inline
function realTurned(at: usize, turn: usize, plain: bool): v128 {
  if (plain) return v128.load(at)
  return f32x4.sub(
    f32x4.mul(v128.load(at), v128.load32_splat(turn)),
    f32x4.mul(v128.load(at, 16), v128.load32_splat(turn, 4)),
  )
}

// @inline
function imaginaryTurned(at: usize, turn: usize, plain: bool): v128 {
  if (plain) return v128.load(at, 16)
  return f32x4.add(
    f32x4.mul(v128.load(at), v128.load32_splat(turn, 4)),
    f32x4.mul(v128.load(at, 16), v128.load32_splat(turn)),
  )
}

// @inline
function passOfTwo(samples: usize, size: i32, turns: usize, inverse: bool): void {
  const gap = <usize>(size >> 1) * SAMPLE
  for (let a = samples; a < samples + gap; a += SAMPLE, turns += 8) {
    const real = v128.load(a)
    const imaginary = v128.load(a, 16)
    const farReal = realTurned(a + gap, turns, !inverse)
    const farImaginary = imaginaryTurned(a + gap, turns, !inverse)
    storeTurned(a, f32x4.add(real, farReal), f32x4.add(imaginary, farImaginary), 0, true)
    storeTurned(a + gap, f32x4.sub(real, farReal), f32x4.sub(imaginary, farImaginary), turns, inverse)
  }
}

// @inline
function passOfFour(samples: usize, size: i32, turns: usize, quarter: i32, inverse: bool): void {
  const gap = <usize>quarter * SAMPLE
  const turnStride = (<usize>(size / quarter)) << 1
  for (let block = samples; block < samples + <usize>size * SAMPLE; block += 4 * gap) {
    butterfly(block, gap, turns, 0, inverse, true)
    for (let a = block + SAMPLE, turn = turnStride; a < block + gap; a += SAMPLE, turn += turnStride)
      butterfly(a, gap, turns, turn, inverse, false)
  }
}

/** Transforms four samples. Forward it turns its results, and the inverse first undoes that. */
// @inline
function butterfly(a: usize, gap: usize, turns: usize, turn: usize, inverse: bool, plain: bool): void {
  // The middle two change places.
  const b = inverse ? a + 2 * gap : a + gap
  const c = inverse ? a + gap : a + 2 * gap
  const d = a + 3 * gap
  const once = turns + turn
  const twice = once + turn
  const thrice = twice + turn
  const asGiven = plain || !inverse
  const cReal = realTurned(c, twice, asGiven)
  const cImaginary = imaginaryTurned(c, twice, asGiven)
  const evenReal = f32x4.add(v128.load(a), cReal)
  const evenImaginary = f32x4.add(v128.load(a, 16), cImaginary)
  const restReal = f32x4.sub(v128.load(a), cReal)
  const restImaginary = f32x4.sub(v128.load(a, 16), cImaginary)
  const bReal = realTurned(b, once, asGiven)
  const bImaginary = imaginaryTurned(b, once, asGiven)
  const dReal = realTurned(d, thrice, asGiven)
  const dImaginary = imaginaryTurned(d, thrice, asGiven)
  const oddReal = f32x4.add(bReal, dReal)
  const oddImaginary = f32x4.add(bImaginary, dImaginary)
  // b - d, times -i forward and i in the inverse.
  const sideReal = inverse ? f32x4.sub(dImaginary, bImaginary) : f32x4.sub(bImaginary, dImaginary)
  const sideImaginary = inverse ? f32x4.sub(bReal, dReal) : f32x4.sub(dReal, bReal)
  const asMade = plain || inverse
  storeTurned(a, f32x4.add(evenReal, oddReal), f32x4.add(evenImaginary, oddImaginary), 0, true)
  storeTurned(b, f32x4.sub(evenReal, oddReal), f32x4.sub(evenImaginary, oddImaginary), twice, asMade)
  storeTurned(c, f32x4.add(restReal, sideReal), f32x4.add(restImaginary, sideImaginary), once, asMade)
  storeTurned(d, f32x4.sub(restReal, sideReal), f32x4.sub(restImaginary, sideImaginary), thrice, asMade)
}
