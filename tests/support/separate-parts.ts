import type { Complex } from '../../core/base/numerics/fourier'
import {
  balancingWeight,
  inSpace,
  meanWidth,
  sideOf,
  weightForWidth,
} from '../../core/methods/ct/pwls/impulse-response'

// Olafsson, Noll and Fessler's analysis of a complex image whose real and imaginary parts have penalties of their own.
// CT has a real A, for which it falls apart into two runs of `impulseResponse`, so no setting leads here.

export type Parts<T> = { readonly real: T; readonly imaginary: T }

/**
 * The responses to a real and to an imaginary impulse. Each leaks into the other part, wherever λ differs between a
 * frequency and its opposite.
 */
export function separateResponses(
  data: Float64Array,
  penalties: Parts<Float64Array>,
  betas: Parts<number>,
): Parts<Complex> {
  const side = sideOf(data)
  const opposite = (k: number) => (-Math.floor(k / side) & (side - 1)) * side + (-k & (side - 1))

  /** The spectrum of own + i leak is real, since λ2 = (λ - λ̄) / 2i is imaginary. */
  function response(own: keyof typeof betas, other: keyof typeof betas): Complex {
    const real = data.map((lambda, k) => {
      const mirrored = data[opposite(k)]
      const [even, odd] = [(lambda + mirrored) / 2, (lambda - mirrored) / 2]
      const [a, b] = [own, other].map((part) => betas[part] * penalties[part][k])
      const determinant = lambda * mirrored + even * (a + b) + a * b
      return determinant > 0 ? (lambda * mirrored + b * even + a * odd) / determinant : 0
    })
    return inSpace({ real, imaginary: new Float64Array(real.length) })
  }
  const turned = response('imaginary', 'real')
  return {
    real: response('real', 'imaginary'),
    imaginary: { real: turned.imaginary.map((value) => -value), imaginary: turned.real },
  }
}

/** Each weight moves the other part's width only a little, so a few rounds settle both. */
const ROUNDS = 4

/** The two weights that give these two widths, in pixels, for an impulse at a pixel's centre. */
export function separateWeights(
  data: Float64Array,
  penalties: Parts<Float64Array>,
  widths: Parts<number>,
): Parts<number> {
  const betas = { real: 0, imaginary: 0 }
  for (let round = 0; round < ROUNDS; round++) {
    for (const part of ['real', 'imaginary'] as const) {
      const widthAt = (beta: number) =>
        meanWidth(separateResponses(data, penalties, { ...betas, [part]: beta })[part], 'centred')
      betas[part] = weightForWidth(widthAt, widths[part], balancingWeight(data, penalties[part]))
    }
  }
  return betas
}
