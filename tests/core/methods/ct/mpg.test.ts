import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { mixedPoissonGaussian, shiftedPoisson } from '../../../../core/costs/count-likelihoods'
import { rawCountSubsets } from '../../../../core/costs/raw-counts'
import { neighbourPairs } from '../../../../core/costs/roughness'
import { orderedSubsets } from '../../../../core/costs/subsets'
import { rod } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { posesOf } from '../../../../core/geometry/geometry'
import { planProjection } from '../../../../core/geometry/projection-plan'
import { splitAdmm } from '../../../../core/solvers/split-admm'
import { relativeGap, worstError } from '../../../support/arrays'
import { matrixColumns } from '../../../support/dense'
import { pairsOfSlice } from '../../../support/dense-penalty'
import { onEachDevice, openDevice } from '../../../support/devices'
import { errorInHu, lowDoseScan, TORSO } from '../../../support/low-dose'
import { referenceFit } from '../../../support/reference-fit'
import { referenceForward } from '../../../support/reference-projector'
import { ellipsoidScan, meanNear, problemOf, run, scanner, valuesNear, WATER } from '../../../support/scans'
import { THORAX } from '../../../support/thorax'
import { voxelCounts } from '../../../support/voxel-counts'

/** The two costs as the paper writes them, for I = 10⁴ and σ = 50 unless told. */
const COSTS = {
  mpg(line, counts, blank = 1e4, variance = 2500) {
    const expected = blank * Math.exp(-line)
    return (counts - expected) ** 2 / (2 * (expected + variance)) + Math.log(expected + variance) / 2
  },
  shifted(line, counts, blank = 1e4, variance = 2500) {
    const expected = blank * Math.exp(-line) + variance
    return expected - Math.max(counts + variance, 0) * Math.log(expected)
  },
}

const torso = (dose) =>
  lowDoseScan(TORSO, scanner({ type: 'parallel', columns: 72, pixelSize: [5.6, 8] }), evenAngles(56, 180), dose)
const GRID = { size: [48, 48, 1], voxel: [8.33, 8.33, 8] } as const

onEachDevice((open) => {
  test('the costs and their derivatives have their reference values', async () => {
    const device = await open()
    const measured = [-30, 100, -3000]
    const counts = device.zeros([3, 1, 1]).write(Float32Array.from(measured))
    const termsOf = (cost) => {
      const inputs = { line: 5, rays: { counts, blank: device.filled([3, 1, 1], 1e4), variance: 2500 } }
      return Promise.all(
        device.mapMany((x) => Object.values(cost.at(x.line, x.rays)), inputs).map((array) => array.read()),
      )
    }
    const [mixed, shifted] = [await termsOf(mixedPoissonGaussian), await termsOf(shiftedPoisson)]
    expect(
      worstError(
        mixed.map((term) => term[0]),
        [5.772099, -2.520325, 4.156718],
      ),
    ).toBeLessThan(1e-4)
    expect(
      worstError(
        mixed.map((term) => term[1]),
        [4.132555, 0.848424, 0.96479],
      ),
    ).toBeLessThan(1e-4)
    measured.forEach((z, k) => {
      const [before, here, after] = [4.999, 5, 5.001].map((line) => COSTS.shifted(line, z))
      expect(shifted[1][k] / ((after - before) / 2e-3)).toBeCloseTo(1, 3)
      expect(shifted[2][k] / ((after - 2 * here + before) / 1e-6)).toBeCloseTo(1, 3)
    })
  })

  test.each(['mpg', 'shifted-poisson'])(
    '%s finds water in a volume where a fifth of the readings are not positive',
    async (method) => {
      const geometry = scanner({ type: 'cone', columns: 20, rows: 4, pixelSize: [22, 22] })
      const { scan, starved } = await lowDoseScan([rod(0, 0, 105, WATER)], geometry, evenAngles(48), {
        photons: 1000,
        sigma: 50,
      })
      expect(starved).toBeGreaterThan(0.2)
      const { maps } = await run(await open(), scan, { method, settings: { iterations: 10 } })
      expect(Math.abs(meanNear(maps[0], [0, 0, 0], 60) / WATER - 1)).toBeLessThan(0.1)
    },
  )
})

test('ADMM ends at the minimiser, whatever its three penalty parameters', async () => {
  const device = await openDevice('cpu')
  const dose = { photons: 3000, sigma: 30 }
  const { scan, views } = await lowDoseScan(THORAX, scanner({ columns: 14, pixelSize: [28, 28] }), evenAngles(15), dose)
  const [channel] = scan.channels
  const problem = problemOf(device, scan, { size: [10, 10, 1], voxel: [21, 21, 1], centre: [0, 0, 0] })
  const noise = { electronic: 30, background: 0, minVariance: 1 }
  const [subset] = await rawCountSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1), noise)
  const [counts, weight, delta] = [views.flatMap((view) => [...view]), 3000, 1e-6]
  const costAt = (line, ray) => COSTS.mpg(line, counts[ray], 3000, 900)
  const expected = referenceFit({
    columns: await matrixColumns(subset.projector.plan),
    slopeOf: (line, ray) => (costAt(line + 1e-5, ray) - costAt(line - 1e-5, ray)) / 2e-5,
    mostCurvature: () => 3000,
    ...{ pairs: pairsOfSlice(10), beta: weight / delta, delta, lowest: 0, iterations: 6000 },
  })

  for (const admmPenalties of [
    [150, 2e6, 1e6],
    [500, 5e6, 3e6],
  ]) {
    let iterations = 0
    const options = { pairs: neighbourPairs(problem.grid), weight, admmPenalties, iterations: 1500, tolerance: 2e-6 }
    const steps = splitAdmm(device, device.zeros([10, 10, 1]), { cost: mixedPoissonGaussian, subset }, options)
    let step = await steps.next()
    for (; !step.done; step = await steps.next()) iterations++
    expect(iterations, 'the residuals fell below the tolerance').toBeLessThan(1500)
    expect(relativeGap(await step.value.read(), expected)).toBeLessThan(1e-3)
  }
})

test('on a starved torso both methods have less error than pwls, and no dark centre', async () => {
  const device = await openDevice('cpu')
  const { scan } = await torso({ photons: 5e3, sigma: 100 })
  const scores = async (method) => {
    const [image] = (await run(device, scan, { method, ...GRID })).maps
    return { error: errorInHu(image, TORSO), bias: Math.abs(meanNear(image, [0, 10], 35) - WATER) }
  }
  const logged = await scores('pwls')
  for (const method of ['mpg', 'shifted-poisson']) {
    const { error, bias } = await scores(method)
    expect(error, method).toBeLessThan(0.8 * logged.error)
    expect(bias, method).toBeLessThan(logged.bias / 4)
  }
})

test.each([20, 100])('with σ = %d and one penalty, the two converge to images within 2 HU', async (sigma) => {
  const device = await openDevice('cpu')
  // The two costs part where a fit is poor, so the data are those of voxels, which can be fitted.
  const { scan: bright } = await torso({ photons: 1e8, sigma: 0 })
  const [{ grid, values }] = (await run(device, bright, { method: 'fbp', ...GRID })).maps
  const plan = planProjection(bright.geometry, posesOf(bright.geometry, bright.channels[0].angles), grid, 190)
  const projected = Float32Array.from(
    referenceForward(
      plan,
      values.map((value) => Math.max(value, 0)),
    ),
  )
  const { scan } = await torso({
    photons: 1e4,
    sigma,
    lines: range(56).map((view) => projected.slice(72 * view, 72 * (view + 1))),
  })
  const settings = { penalty: 'huber', iterations: 80 }
  const image = async (method) =>
    valuesNear((await run(device, scan, { method, settings, ...GRID })).maps[0], [0, 0], 115)
  const [mixed, shifted] = [await image('mpg'), await image('shifted-poisson')]
  expect((1000 / WATER) * Math.sqrt(mean(mixed.map((value, at) => (value - shifted[at]) ** 2)))).toBeLessThan(2)
})

test('the size of a negative reading changes their images and not that of pwls, and it is called no fault', async () => {
  const device = await openDevice('cpu')
  const { scan, views } = await torso({ photons: 5e3, sigma: 100 })
  for (const method of ['mpg', 'shifted-poisson', 'pwls']) {
    const results = []
    for (const reading of [-10, -200]) {
      views[28][36] = reading
      results.push(await run(device, scan, { method, settings: { iterations: 3 }, ...GRID }))
    }
    const change = worstError(results[0].maps[0].values, results[1].maps[0].values)
    expect(change > 1e-5, method).toBe(method !== 'pwls')
    expect(results[1].report.warnings.join()).not.toMatch(/filled in/)
  }
})

test('electronic noise that the scan does not state is estimated from its negative readings', async () => {
  const device = await openDevice('cpu')
  const { scan } = await torso({ photons: 1e4, sigma: 50, stated: 0 })
  const { maps, report } = await run(device, scan, { method: 'shifted-poisson', ...GRID })
  expect(Number(/estimated as ([\d.]+) counts/.exec(report.warnings.join())[1]) / 50).toBeCloseTo(1, 0.2)
  expect(meanNear(maps[0], [0, 10], 35) / WATER).toBeCloseTo(1, 0.8)
})

test.each(['mpg', 'shifted-poisson', 'transmission-descent'])(
  '%s takes line integrals or a normalised signal, and says so',
  async (method) => {
    const device = await openDevice('cpu')
    const exact = ellipsoidScan([rod(0, 0, 80, WATER)], scanner({ columns: 24, pixelSize: [16, 16] }), evenAngles(30))
    const [channel] = exact.channels
    const counts = async (view) => (await channel.lineIntegrals(view)).map((line) => Math.exp(-line))
    for (const scan of [
      exact,
      { ...exact, channels: [{ ...channel, counts, openBeam: new Float32Array(24).fill(1) }] },
    ]) {
      const { maps, report } = await run(device, scan, { method, settings: { iterations: 8 } })
      expect(meanNear(maps[0], [0, 0], 50) / WATER).toBeCloseTo(1, 1.6)
      expect(report.warnings.join()).toMatch(/no photon counts/)
    }
  },
)

test('total variation refuses an optimiser, and runs with no smoothing', async () => {
  const device = await openDevice('cpu')
  const { scan } = await torso({ photons: 1e6, sigma: 0 })
  const job = (settings) => run(device, scan, { method: 'mpg', settings: { penalty: 'tv', ...settings }, ...GRID })
  await expect(job({ optimizer: 'cg' })).rejects.toThrow(/set penalty=huber/)
  expect(meanNear((await job({ strength: 0, iterations: 5 })).maps[0], [0, 10], 35) / WATER).toBeCloseTo(1, 1.5)
})

test('zeros are data in a beam of only 30 photons too', async () => {
  const geometry = scanner({ columns: 32, pixelSize: [12, 12] })
  const { scan, views } = await lowDoseScan([rod(0, 0, 70, WATER)], geometry, evenAngles(120), {
    photons: 30,
    sigma: 0,
  })
  const starved = views.findIndex((view) => view.includes(0))
  expect(await scan.channels[0].counts(starved)).toEqual(views[starved])
  const { maps, report } = await run(await openDevice('cpu'), scan, { method: 'shifted-poisson' })
  expect(meanNear(maps[0], [0, 0], 45) / WATER).toBeCloseTo(1, 1)
  expect(report.warnings.join()).not.toMatch(/filled in/)
})

test.each([
  ['mpg', 'tv', COSTS.mpg, COSTS.shifted],
  ['mpg', 'huber', COSTS.mpg, COSTS.shifted],
  ['shifted-poisson', 'tv', COSTS.shifted, COSTS.mpg],
  ['shifted-poisson', 'huber', COSTS.shifted, COSTS.mpg],
])('%s with %s ends at the minimiser of its own likelihood, not the other’s', async (method, penalty, ...costs) => {
  // The two part only where both the counts and the electronic noise are a few photons.
  const { imageBy, minimiser } = await voxelCounts([0.02, 0.03, 0.015, 0.025], { photons: 20, sigma: 1.5 })
  const [own, other] = costs.map((cost) => minimiser((line, count) => cost(line, count, 20, 1.5 ** 2), 0))
  const image = await imageBy(await openDevice('cpu'), method, { penalty, iterations: 200 })
  expect(relativeGap(other, own)).toBeGreaterThan(0.02)
  // ADMM is slow on so few voxels with no penalty.
  expect(relativeGap(image, own)).toBeLessThan(penalty === 'tv' ? 0.01 : 1e-3)
})
