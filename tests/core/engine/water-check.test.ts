import { expect, test } from 'vitest'
import { measureWater } from '../../../core/engine/water-check'
import { WATER, waterSlice } from '../../support/water-series'

const measure = (...slices) => measureWater(slices.length, async (index) => slices[index])
const insert = (x, y) => (Math.hypot(x - 30, y + 20) < 8 ? 300 : 0)

test.each([
  ['acrylic', 6, 120],
  ['thick acrylic', 14, 120],
  ['polyethylene', 5, -90],
  ['glass', 4, 1500],
  ['nothing', 0, 0],
])('the water is found inside a wall of %s', async (_, wall, wallHu) => {
  const { water, waterHu, uniformityHu, noiseHu } = await measure(waterSlice({ hu: 3, cupping: 8, wall, wallHu }))
  for (const key of ['x', 'y', 'radius']) expect(Math.abs(water[key] - WATER[key])).toBeLessThan(1)
  expect(Math.abs(waterHu - 3)).toBeLessThan(1)
  expect(Math.abs(uniformityHu - 8)).toBeLessThan(1.5)
  expect(noiseHu).toBeCloseTo(5, 0.5)
})

test('sections with inserts are passed over, and a bubble is no insert', async () => {
  const [section, bubbly] = [waterSlice({ more: insert }), waterSlice({ more: (_, y) => (y < -86 ? -1000 : 0) })]
  expect((await measure(section, section, section, bubbly)).index).toBe(3)
})

test('a scanner that is far out is measured, so that it fails', async () => {
  expect((await measure(waterSlice({ hu: -35, cupping: 25, noise: 25 }))).waterHu).toBeLessThan(-28)
})

test.each([
  [{ hu: 120 }, /reads 120 HU/],
  [{ more: insert }, /not uniform/],
  [{ hu: 35, wallHu: 1000 }, /like a head/],
  [{ wall: 0, more: (x, y) => (Math.hypot(x, 1.4 * y) > 90 ? -1000 : 0) }, /no round water phantom/],
])('what is no water phantom is refused: %o', (phantom, words) =>
  expect(measure(waterSlice(phantom))).rejects.toThrow(words),
)
