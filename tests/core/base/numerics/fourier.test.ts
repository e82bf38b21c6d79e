import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { fourierTransform } from '../../../../core/base/numerics/fourier'
import { randomValues, worstError } from '../../../support/arrays'

test('the Fourier transform is the sum that defines it', () => {
  const values = randomValues([4, 8, 1], 1)
  const plane = { real: Float64Array.from(values), imaginary: new Float64Array(32) }
  fourierTransform(plane, 8)
  const phase = (a, b) => -2 * Math.PI * (((a % 8) * (b % 8)) / 8 + ((a >> 3) * (b >> 3)) / 4)
  const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
    range(32).map((k) => sum(range(32).map((at) => values[at] * wave(phase(k, at))))),
  )
  expect(worstError([...plane.real, ...plane.imaginary], [...real, ...imaginary])).toBeLessThan(1e-12)
  fourierTransform(plane, 8, true)
  expect(
    worstError(
      plane.real.map((value) => value / 32),
      values,
    ),
  ).toBeLessThan(1e-12)
})
