import { describe, expect, test } from 'vitest'
import { extremes, sum } from '../../../../core/base/numbers'
import { totalVariationSparsifier } from '../../../../core/costs/total-variation-prox'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { finished } from '../../../../core/data/progress'
import { findPetMethod } from '../../../../core/methods/pet'
import type { EmissionMethod } from '../../../../core/methods/pet/method'
import { weightBound } from '../../../../core/solvers/weight-bound'
import { worstError } from '../../../support/arrays'
import { openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import { TORSO, TORSO_REGIONS } from '../../../support/emission/pictures'
import { chestWithBackground } from '../../../support/emission/studies'
import { HOT, meanNear, PHANTOM, PLAIN, reconstructed } from '../../../support/pet'

const named = (name: string) => findPetMethod(name) as EmissionMethod

const METHODS = ['projection-nonneg', 'admm-em', 'interior-point', 'spiral', 'pnpg']

const VARIANTS: [string, object][] = [
  ...METHODS.map((name): [string, object] => [name, {}]),
  ['projection-nonneg', { variant: 'sps' }],
  ['admm-em', { variant: 'greedy', updates: 3 }],
  ['interior-point', { variant: 'barrier', extrapolate: true }],
  ...['wavelet', 'partition', 'partition-averaged'].map((penalty): [string, object] => ['spiral', { penalty }]),
  ['pnpg', { penalty: 'wavelet', innerStop: 'gap' }],
  // Last, as it is not meant for a body.
  ['spiral', { penalty: 'lp' }],
]

describe('in 3-D, with attenuation, uneven crystals, randoms and scatter', () => {
  const activity = PHANTOM.activity.map((shape) => ({ ...shape, value: 0.3 * shape.value }))
  const scan = simulatePet({ ...PHANTOM, activity, noise: true })

  test.each(VARIANTS.slice(0, -1))('%s %o reads the activity', async (method, variant) => {
    const settings = { ...variant, postFilter: 0, ...(Object.keys(variant).length > 0 && { iterations: 10 }) }
    const { map } = await reconstructed(scan, { method, settings, size: [28, 28, 11], voxel: [6, 6, 6] })
    expect(Math.abs(meanNear(map, PLAIN, 20) / 0.3 - 1)).toBeLessThan(0.06)
    expect(Math.abs(meanNear(map, HOT) / 1.2 - 1)).toBeLessThan(0.12)
  })
})

describe('both devices', () => {
  test('give the same image', async () => {
    const scan = { activity: TORSO, edge: 8, slices: 3, trues: 2e4, randoms: 4e3 }
    const [cpu, gpu] = [
      await flatEmission(await openDevice('cpu'), scan),
      await flatEmission(await openDevice('gpu'), scan),
    ]
    for (const name of METHODS) {
      const [expected, found] = [
        await cpu.run(named(name), { iterations: 2 }),
        await gpu.run(named(name), { iterations: 2 }),
      ]
      expect(worstError(found.image, expected.image), name).toBeLessThan(2e-3)
    }
  })
})

test.each(METHODS.slice(1))('the defaults of %s follow the counts', async (name) => {
  const device = await openDevice('cpu')
  const errors = []
  for (const trues of [3e4, 3e6]) {
    const scan = await flatEmission(device, { activity: TORSO, edge: 32, views: 48, trues, randoms: trues / 3 })
    const [{ image }, plain] = [
      await scan.run(named(name)),
      await scan.run(named(name), { strength: 0, iterations: 20 }),
    ]
    errors.push(scan.error(image))
    expect(scan.error(image)).toBeLessThan(0.8 * scan.error(plain.image))
    expect(Math.abs(scan.meanIn(image, TORSO_REGIONS.body) - 1)).toBeLessThan(0.1)
    expect(Math.abs(scan.meanIn(image, TORSO_REGIONS.hot) / 4 - 1)).toBeLessThan(0.12)
    expect(scan.meanIn(image, TORSO_REGIONS.cold)).toBeLessThan(0.4)
  }
  expect(errors[1]).toBeLessThan(errors[0] / 2)
})

test.each([
  ['no counts', { trues: 0 }],
  ['a handful of counts', { trues: 5 }],
  ['randoms alone', { trues: 0, randoms: 100 }],
  [
    'unseen voxels, and counts on lines that miss the grid',
    { trues: 500, views: 1, columns: 4 },
    { trues: 500, columns: 16, draw: () => 2 },
  ],
])('%s give a finite image, which is 0 where no line passes', async (_, ...cases) => {
  const device = await openDevice('cpu')
  for (const changes of cases) {
    const scan = await flatEmission(device, { activity: TORSO, edge: 8, ...changes })
    const seen = await scan.data.sensitivity.read()
    for (const [name, variant] of VARIANTS) {
      const { image, costs } = await scan.run(named(name), { ...variant, iterations: 3 })
      expect(Number.isFinite(sum(image) + sum(costs)), name).toBe(true)
      expect(
        image.every((value, at) => seen[at] > 0 || value === 0),
        name,
      ).toBe(true)
    }
  }
})

test.each(METHODS)('%s reads the activity from data with negative bins', async (method) => {
  const scan = simulatePet({
    ...PHANTOM,
    attenuation: undefined,
    activity: [{ ...PHANTOM.activity[0], value: 0.02 }],
    randoms: 2,
    scatter: 0,
    noise: true,
  })
  const randoms = scan.background[0].read(scan.scanner)
  const read = (scanner) => scan.prompts.read(scanner).map((count, bin) => count - randoms[bin])
  const corrected = { ...scan, prompts: { ...scan.prompts, read }, background: [] }
  const { map, warnings } = await reconstructed(corrected, {
    method,
    settings: { iterations: 5 },
    size: [22, 22, 11],
    voxel: [8, 8, 6],
  })
  expect(warnings).toMatch(/negative counts/)
  expect(meanNear(map, [0, 0, 0], 35) / 0.02).toBeCloseTo(1, 1)
})

describe('pnpg', () => {
  test('never raises the cost, with no background and empty bins', async () => {
    const scan = await flatEmission(await openDevice('cpu'), { activity: TORSO, trues: 2000 })
    expect(scan.counts).toContain(0)
    const { costs, image } = await scan.run(named('pnpg'))
    expect(costs.length).toBeGreaterThan(20)
    costs.slice(1).forEach((cost, at) => expect(cost).toBeLessThanOrEqual(costs[at]))
    expect(extremes(image)[0]).toBe(0)
  })

  test('goes flat at the top of its range, and not before', async () => {
    const scan = await flatEmission(await openDevice('cpu'), { activity: TORSO, edge: 8, trues: 1e6, randoms: 1e5 })
    const contrast = async (strength) =>
      extremes((await scan.run(named('pnpg'), { strength })).image).reduce((low, high) => 1 - low / high)
    expect(await contrast(1000)).toBe(0)
    expect(await contrast(500)).toBeGreaterThan(0.05)
  })

  test('says why its image is blank', async () => {
    const recipe = { method: 'pnpg', settings: { strength: 1000 }, voxel: [30, 30, 30] }
    expect((await reconstructed(simulatePet(PHANTOM), recipe)).warnings).toMatch(/blank. Lower the strength/)
  })

  test('has a weight bound in proportion to the counts, which is larger for isotropic variation', async () => {
    const device = await openDevice('cpu')
    async function boundPerCount(trues, isotropic) {
      const { cost, grid, data } = await chestWithBackground(device, 16, trues)
      const sparsifier = totalVariationSparsifier(device, grid, { isotropic })
      const problem = { cost, sparsifier, shape: data.sensitivity.shape, tolerance: 2e-3, maxSteps: 100 }
      // Here the image grows with the counts and the matrix stays. The paper's matrix grows, which multiplies the bound.
      return (await finished(weightBound(device, problem))).weight
    }
    const [few, many, anisotropic] = [
      await boundPerCount(1e6, true),
      await boundPerCount(1e9, true),
      await boundPerCount(1e9, false),
    ]
    expect(Math.abs(few / many - 1)).toBeLessThan(0.02)
    expect(many / anisotropic).toBeGreaterThan(1)
    expect(many / anisotropic).toBeLessThan(Math.SQRT2)
  })
})
