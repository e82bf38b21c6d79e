import { mean, range, sum } from '../../../base/numbers'
import { fourierTransform, type Complex } from '../../../base/numerics/fourier'
import type { Pair } from '../../../costs/roughness'

// The fast analysis of a local impulse response, on a square patch that is taken to repeat. Its side is a power of
// two. Planes are indexed y, x, with the impulse, or frequency 0, at index 0.

export const sideOf = (plane: ArrayLike<number>): number => Math.round(Math.sqrt(plane.length))

/** λ: the spectrum of A'WA times an impulse, which is real and not negative but for the patch's edges. */
export function spectrumOf(real: ArrayLike<number>, imaginary?: ArrayLike<number>): Float64Array {
  const plane = { real: Float64Array.from(real), imaginary: new Float64Array(real.length) }
  if (imaginary) plane.imaginary.set(imaginary)
  fourierTransform(plane, sideOf(real))
  return plane.real.map((value) => Math.max(value, 0))
}

/** ω: the spectrum of the Hessian of a quadratic penalty on these pairs. Pairs across slices do not blur a wire. */
export function penaltySpectrum(pairs: readonly Pair[], side: number): Float64Array {
  const gains = range(side).map((k) => 2 - 2 * Math.cos((2 * Math.PI * k) / side))
  const spectrum = new Float64Array(side * side)
  for (const { offset, weight } of pairs) {
    for (let k = 0; k < spectrum.length; k++)
      spectrum[k] += weight * gains[(offset[0] * (k % side) + offset[1] * Math.floor(k / side)) & (side - 1)]
  }
  return spectrum
}

/** The inverse transform, in place. */
export function inSpace(spectrum: Complex): Complex {
  fourierTransform(spectrum, sideOf(spectrum.real), true)
  for (const part of [spectrum.real, spectrum.imaginary]) part.forEach((value, k) => (part[k] = value / part.length))
  return spectrum
}

/**
 * The local impulse response l = (A'WA + β C'C)⁻¹ A'WA e (5), as the inverse transform of λ / (λ + β ω) (13). e is the
 * impulse, W holds the rays' weights and C the penalty's differences; λ is `data` and ω is `penalty`. Olafsson, Noll
 * and Fessler, "Fast spatial resolution analysis of quadratic penalized least-squares image reconstruction".
 */
export function impulseResponse(data: Float64Array, penalty: Float64Array, beta: number): Complex {
  const real = data.map((lambda, k) => (lambda > 0 ? lambda / (lambda + beta * penalty[k]) : 0))
  return inSpace({ real, imaginary: new Float64Array(real.length) })
}

const DIRECTIONS = 12
const STEP = 0.2

// The weights of the four pixels around a point that lies `t` past the second.
const linear = (t: number) => [0, 1 - t, t, 0]
const spline = (t: number) =>
  [1 + t, t, 1 - t, 2 - t].map((gap) => ((2 - gap) ** 3 - 4 * Math.max(1 - gap, 0) ** 3) / 6)

/**
 * A wire looks narrowest at a pixel's centre, and widest at its corner, where four pixels share it. This much of a
 * cubic B-spline's blur puts a reading midway between the two.
 */
const SHARED = 0.3

const RULERS = {
  centred: linear,
  anywhere(t: number) {
    const blurred = spline(t)
    return linear(t).map((weight, k) => weight + SHARED * (blurred[k] - weight))
  },
}

export type Ruler = keyof typeof RULERS

/**
 * The full width at half maximum of a response's magnitude in pixels, along each of several directions. A width that
 * the patch cannot hold is its side.
 */
export function widthsOf({ real, imaginary }: Complex, ruler: Ruler = 'anywhere'): number[] {
  const side = sideOf(real)
  const sample = (x: number, y: number) => {
    const [left, top] = [Math.floor(x), Math.floor(y)]
    const [across, down] = [RULERS[ruler](x - left), RULERS[ruler](y - top)]
    let re = 0
    let im = 0
    for (let k = 0; k < 16; k++) {
      const at = ((top - 1 + (k >> 2)) & (side - 1)) * side + ((left - 1 + (k & 3)) & (side - 1))
      re += down[k >> 2] * across[k & 3] * real[at]
      im += down[k >> 2] * across[k & 3] * imaginary[at]
    }
    return Math.sqrt(re * re + im * im)
  }
  const half = sample(0, 0) / 2
  const reach = (angle: number) => {
    for (let distance = STEP, last = 2 * half; distance < side / 2; distance += STEP) {
      const value = sample(distance * Math.cos(angle), distance * Math.sin(angle))
      if (value < half) return distance - (STEP * (half - value)) / (last - value)
      last = value
    }
    return side / 2
  }
  return range(DIRECTIONS).map((turn) => sum([0, 1].map((back) => reach(Math.PI * (turn / DIRECTIONS + back)))))
}

export const meanWidth = (response: Complex, ruler?: Ruler): number => mean(widthsOf(response, ruler))

/** The weights that matter lie within this factor of the one that balances the two spectra. */
export const WEIGHT_SPAN = 1e7

export const balancingWeight = (data: Float64Array, penalty: Float64Array): number => sum(data) / sum(penalty)

/** Bisects on log β for the weight at which a rising `widthAt` meets `wanted`. */
export function weightForWidth(widthAt: (beta: number) => number, wanted: number, balanced: number): number {
  let low = balanced / WEIGHT_SPAN
  let high = balanced * WEIGHT_SPAN
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high)
    if (widthAt(middle) < wanted) low = middle
    else high = middle
  }
  return Math.sqrt(low * high)
}
