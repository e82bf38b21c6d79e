import { expect, test } from 'vitest'
import { extremes } from '../../../core/base/numbers'
import { nonNegative } from '../../../core/costs/composite'
import { DualProx } from '../../../core/costs/dual-prox'
import { totalVariationSparsifier } from '../../../core/costs/total-variation-prox'
import { waveletSparsifier } from '../../../core/costs/wavelet-prox'
import { finished } from '../../../core/data/progress'
import { volumeShape } from '../../../core/device/device'
import { pnpg } from '../../../core/solvers/pnpg'
import { weightAtStrength, weightBound } from '../../../core/solvers/weight-bound'
import { onEachDevice, openDevice } from '../../support/devices'
import { distanceCost } from '../../support/distance-cost'
import { emission } from '../../support/hot-spot'
import { unitGrid } from '../../support/scans'

const free = (value) => value
const SQUARE = [1, 2, 0, 4, 9, 1, 0, 3, 7]

function denoising(device, values, width, sparsifierOf, options) {
  const grid = unitGrid(width, values.length / width)
  const sparsifier = sparsifierOf(device, grid, options)
  return { cost: distanceCost(device, values, width), sparsifier, shape: volumeShape(grid) }
}

test.each([
  ['anisotropic variation', SQUARE, 3, totalVariationSparsifier, { isotropic: false }, 2],
  ['isotropic variation', SQUARE, 3, totalVariationSparsifier, {}, 2.10102],
  ['a line', [1, 3, 2, 6], 4, totalVariationSparsifier, {}, 3],
  ['a free line', [-1, -3, -2, 4], 4, totalVariationSparsifier, { constraint: free }, 4.5],
  ['a line held at zero', [-1, -3, -2, 4], 4, totalVariationSparsifier, { constraint: nonNegative }, 4],
  ['a line that the constraint flattens', [-1, -2, -1, -3], 4, totalVariationSparsifier, {}, 0],
  ['free wavelets', [3, -4, 1, -2], 4, waveletSparsifier, { constraint: free }, 4.94975],
  ['wavelets held at zero', [3, -4, 1, -2], 4, waveletSparsifier, {}, 1.75736],
  ['voxels', [3, -4, 1, -2], 4, waveletSparsifier, { levels: 0 }, 3],
])(
  'the bound for %s is that of the linear or cone program',
  async (_, values, width, sparsifier, options, expected) => {
    const device = await openDevice('cpu')
    const { weight } = await finished(weightBound(device, denoising(device, values, width, sparsifier, options)))
    expect(weight).toBeCloseTo(expected, 2)
  },
)

onEachDevice((open) => {
  test('the image is flat just above the bound, and not just below it', async () => {
    const device = await open()
    const problem = denoising(device, SQUARE, 3, totalVariationSparsifier, {})
    const { weight, level } = await finished(weightBound(device, { ...problem, tolerance: 1e-3 }))
    async function rangeAt(share) {
      using prox = new DualProx(device, problem.sparsifier, share * weight, 200)
      const options = { cost: problem.cost, prox, iterations: 8 }
      const [low, high] = extremes(
        await (await finished(pnpg(device, device.filled(problem.shape, 1), options))).read(),
      )
      return high - low
    }
    expect(level).toBeCloseTo(3, 4)
    expect(await rangeAt(1.01)).toBeLessThan(1e-3)
    expect(await rangeAt(0.99)).toBeCloseTo(0.047, 1)
    expect(await rangeAt(0.99)).toBeGreaterThan(0.03)
  })
})

test('strength runs from no penalty, through the usual weight at 1, to the bound', async () => {
  const device = await openDevice('cpu')
  const problem = denoising(device, [1, 3, 2, 6], 4, totalVariationSparsifier, {})
  const at = (strength) => finished(weightAtStrength(device, problem, { strength, maxStrength: 1000, usual: 3e-5 }))
  const [none, usual, between, top] = [await at(0), await at(1), await at(100), await at(1000)]
  expect([none.weight, usual.weight, between.flat]).toEqual([0, 3e-5, undefined])
  expect(between.weight).toBeCloseTo(0.03, 3)
  expect(top.weight).toBeCloseTo(3, 1)
  for (const value of await top.flat.read()) expect(value).toBeCloseTo(3, 4)
})

test('on a scan the bound grows with the counts, and the isotropic one is within √2 of the other', async () => {
  const device = await openDevice('cpu')
  async function boundAt(gain, isotropic) {
    const { cost, grid, projector } = await emission(device, 12, 8 * gain, gain)
    const sparsifier = totalVariationSparsifier(device, grid, { isotropic })
    const problem = { cost, sparsifier, shape: projector.volumeShape, tolerance: 1e-3 }
    return (await finished(weightBound(device, problem))).weight / gain
  }
  const [few, many, anisotropic] = [await boundAt(10, true), await boundAt(1e5, true), await boundAt(1e5, false)]
  expect(Math.abs(few / many - 1)).toBeLessThan(0.02)
  expect(many / anisotropic).toBeGreaterThan(1.01)
  expect(many / anisotropic).toBeLessThan(Math.SQRT2)
})
