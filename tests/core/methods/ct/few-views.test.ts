import { expect, test } from 'vitest'
import { extremes, sum } from '../../../../core/base/numbers'
import { resolveSettings } from '../../../../core/base/settings'
import { rod } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { gpsrMethod } from '../../../../core/methods/ct/few-views/gpsr'
import { pnpgMethod } from '../../../../core/methods/ct/few-views/pnpg'
import { worstRise, withCosts } from '../../../support/costs-of'
import { onEachDevice, openDevice } from '../../../support/devices'
import { errorInHu, INSERTS } from '../../../support/few-views'
import { scoreDisc } from '../../../support/helsinki-discs'
import { ellipsoidScan, meanNear, run, scanner, WATER, problemOf } from '../../../support/scans'
import { testWithData } from '../../../support/test-with-data'

const SMALL = scanner({ columns: 64, pixelSize: [6, 6] })
const fewViews = (views = 21, shapes = INSERTS) => ellipsoidScan(shapes, SMALL, evenAngles(views), 1e5)

async function errorOf(device, scan, method, settings = {}, shapes = INSERTS) {
  const { maps, report } = await run(device, scan, { method, settings })
  return { error: errorInHu(maps[0], shapes, 5), ...report, image: maps[0] }
}

test.each([
  ['pnpg', {}, 6],
  ['pnpg', { penalty: 'anisotropic-tv', likelihood: 'gaussian', innerStop: 'gap', iterations: 30 }, 5],
  ['pnpg', { nonNegative: false, stepGrowth: 'eager' }, 5],
  ['pnpg', { penalty: 'wavelet', wavelet: 'daubechies-4', stepGrowth: 'never' }, 1.5],
  ['gpsr', {}, 1.5],
  ['gpsr', { form: 'basic', continuation: true, stopRule: 'gap', iterations: 100 }, 1.5],
])('%s with %j has under 1/%d of the error of FBP, and its cost never rises', async (method, settings, factor) => {
  const device = await openDevice('cpu')
  const { error, cost } = await errorOf(device, fewViews(), method, settings)
  expect(error).toBeLessThan((await errorOf(device, fewViews(), 'fbp')).error / factor)
  expect(worstRise(cost)).toBeLessThan(1e-6)
})

test('gpsr finds wires from eight views, and debiasing restores their contrast', async () => {
  const device = await openDevice('cpu')
  const wires = [rod(40, 10, 6, WATER), rod(-30, 45, 6, WATER), rod(-10, -50, 6, WATER)]
  const scan = ellipsoidScan(wires, SMALL, evenAngles(8, 180), 1e5)
  const massOf = async (debias) => {
    const { maps } = await run(device, scan, { method: 'gpsr', settings: { levels: 0, strength: 3, debias } })
    return (meanNear(maps[0], [40, 10], 12) * 4) / WATER
  }
  const [shrunk, refitted] = [await massOf(false), await massOf(true)]
  expect(Math.abs(refitted - 1)).toBeLessThan(0.1)
  expect(refitted - shrunk).toBeGreaterThan(0.03)
})

test('the top of the strength range blanks the image, and a little below it does not', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan(INSERTS, scanner({ columns: 24, pixelSize: [16, 16] }), evenAngles(15), 1e5)
  const [top, below] = [
    await errorOf(device, scan, 'pnpg', { strength: 1000 }),
    await errorOf(device, scan, 'pnpg', { strength: 600 }),
  ]
  expect(extremes(top.image.values)).toEqual([0, 0])
  expect(top.warnings.join()).toContain('upper bound')
  expect(meanNear(below.image, [0, 0], 60) / WATER).toBeGreaterThan(0.05)
  expect(meanNear(below.image, [0, 0], 60) / WATER).toBeLessThan(0.6)
})

onEachDevice((open) => {
  test.each([
    ['pnpg', { iterations: 12 }],
    ['gpsr', { iterations: 25, levels: 2 }],
  ])('%s mends the streaks of a cone-beam scan', async (method, settings) => {
    const shapes = [
      { centre: [0, 0, 0], radii: [85, 85, 50], value: WATER },
      { centre: [30, 10, 0], radii: [30, 30, 30], value: WATER },
    ] as const
    const scan = ellipsoidScan(
      [...shapes],
      scanner({ type: 'cone', columns: 28, rows: 16, pixelSize: [14, 14] }),
      evenAngles(9),
      1e5,
    )
    const errorBy = async (device, recipe) => errorInHu((await run(device, scan, recipe)).maps[0], shapes, 10)
    expect(await errorBy(await open(), { method, settings })).toBeLessThan(
      0.8 * (await errorBy(await openDevice('cpu'), { method: 'fbp' })),
    )
  })
})

testWithData('pnpg outlines a measured disc from 90 degrees', async () => {
  const recipe = { method: 'pnpg', settings: { iterations: 15 } }
  expect((await scoreDisc(await openDevice('cpu'), '01a', recipe, 96)).score).toBeGreaterThan(0.95)
})

test('of two readings of each ray, poisson fits the mean count and gaussian the weighted mean logarithm', async () => {
  const device = await openDevice('cpu')
  const geometry = scanner({ type: 'parallel', columns: 24, pixelSize: [8, 8] })
  const angles = evenAngles(24, 180).flatMap((angle) => [angle, angle])
  const scan = ellipsoidScan([rod(0, 0, 80, 0.004)], geometry, angles)
  const [exact] = scan.channels
  const lineIntegrals = async (view) =>
    (await exact.lineIntegrals(view)).map((p) => p - Math.log(view % 2 ? 1.25 : 0.75))
  const counts = async (view) => (await lineIntegrals(view)).map((p) => 1e5 * Math.exp(-p))
  const channels = [{ ...exact, lineIntegrals, counts, openBeam: new Float32Array(24).fill(1e5) }]
  const grid = { size: [24, 24, 1], voxel: [8, 8, 8], centre: [0, 0, 0] } as const
  const problem = { ...problemOf(device, { ...scan, channels }, grid), radius: 96 }
  async function meanIntegralError(likelihood) {
    const settings = { likelihood, strength: 0, nonNegative: false, iterations: 30 }
    const [{ values }] = await finished(pnpgMethod.run(problem, resolveSettings(pnpgMethod.settings, settings)))
    return (sum(await values.read()) * 8 ** 2 - 0.004 * Math.PI * 80 ** 2) / (24 * 8)
  }
  expect(await meanIntegralError('poisson')).toBeCloseTo(0, 2)
  expect(await meanIntegralError('gaussian')).toBeCloseTo(-0.625 * Math.log(1.25) - 0.375 * Math.log(0.75), 2)
})

test('gpsr’s forms take their own paths to one cost, and only bb-nonmonotone lets it rise', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan(INSERTS, scanner({ columns: 24, pixelSize: [16, 16] }), evenAngles(15), 1e5)
  const costsOf = async (form) => (await run(device, scan, { method: 'gpsr', settings: { form } })).report.cost
  const [bb, nonmonotone, basic] = [await costsOf('bb'), await costsOf('bb-nonmonotone'), await costsOf('basic')]
  expect([bb, nonmonotone, basic].map((costs) => worstRise(costs) > 1e-6)).toEqual([false, true, false])
  expect(basic).not.toEqual(bb)
  for (const costs of [nonmonotone, basic]) expect(costs.at(-1) / bb.at(-1)).toBeCloseTo(1, 1)
})

test('gpsr’s continuation begins with the brightest wire alone', async () => {
  const geometry = scanner({ type: 'parallel', columns: 24, pixelSize: [8, 8] })
  const scan = ellipsoidScan([rod(44, 12, 6, WATER), rod(-36, -44, 6, WATER / 2)], geometry, evenAngles(12, 180), 1e5)
  const problem = problemOf(await openDevice('cpu'), scan, { size: [24, 24, 1], voxel: [8, 8, 8], centre: [0, 0, 0] })
  const settings = resolveSettings(gpsrMethod.settings, { levels: 0, continuation: true, iterations: 20 })
  const supports = []
  await withCosts(gpsrMethod.run(problem, settings), async ({ done, image }) => {
    // The start, from which only the weight is taken, comes before this.
    if (image && done > 0.03) supports.push((await image.read()).filter((value) => value > 0).length)
  })
  expect(supports[0]).toBe(1)
  expect(supports.at(-1)).toBeGreaterThan(1)
})
