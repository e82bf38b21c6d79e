import { expect, test } from 'vitest'
import { subtractLogarithms } from '../../../core/base/logarithms'
import { seededRandom } from '../../../core/base/random'

test('logarithms are as good as float32 can hold them', () => {
  const random = seededRandom(1)
  const given = Float32Array.from({ length: 5000 }, () => Math.exp(170 * random() - 85))
  const [values, minuends] = [given.slice(), given.map(Math.log)]
  subtractLogarithms(values, minuends, 1e-3)
  expect(
    Math.max(...values.map((value, at) => Math.abs(value - (minuends[at] + 1e-3 - Math.log(given[at]))))),
  ).toBeLessThan(1e-9)
})

test('values that are no normal positive numbers go as in Math.log', () => {
  const given = Float32Array.of(0, -1, NaN, Infinity, 1e-42)
  const values = given.slice()
  subtractLogarithms(values, new Float32Array(5), 0)
  expect(values).toEqual(given.map((value) => -Math.log(value)))
})
