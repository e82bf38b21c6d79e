import { expect, test } from 'vitest'
import { autoWindow } from '../../../../core/data/result/auto-window'

test('a few extreme values do not move the window', () => {
  const values = Float32Array.from({ length: 400_000 }, (_, i) => (i % 997 === 0 ? 1e6 : i % 1000))
  values[0] = NaN
  const { low, high } = autoWindow(values)
  expect(low).toBeLessThan(15)
  expect(Math.abs(high - 1000)).toBeLessThan(15)
})

test('a speck on an even background is shown, and an even image has a width', () => {
  const values = new Float32Array(400_000)
  expect(autoWindow(values)).toEqual({ low: 0, high: 1 })
  values[77] = 0.25
  expect(autoWindow(values)).toEqual({ low: 0, high: 0.25 })
})
