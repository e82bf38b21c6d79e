import { expect, test } from 'vitest'
import { extremes, range, sum } from '../../../../core/base/numbers'
import { poisson } from '../../../../core/data/phantoms/noise'
import { constant } from '../../../../core/device/formula/value'
import { projectionNonneg } from '../../../../core/methods/pet/projection-nonneg'
import { largestShift } from '../../../../core/solvers/pet/largest-shift'
import { optimalCurvature, projectionAdmm, shiftedEmStep } from '../../../../core/solvers/pet/projection-admm'
import { spectralEstimate, SpectralPenalty } from '../../../../core/solvers/pet/spectral-penalty'
import { innerProduct, worstError } from '../../../support/arrays'
import { withCosts } from '../../../support/costs-of'
import { onEachDevice, openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import { allAtLeast, atLeastZero, minimiser, poissonTerms, valueOf } from '../../../support/emission/minimiser'
import { ellipses, TORSO } from '../../../support/emission/pictures'
import { yttriumStudy } from '../../../support/emission/yttrium'

/** 60 lines with half a count of background each, through 9 voxels. */
async function tiny() {
  const device = await openDevice('cpu')
  const activity = ellipses([1, 0.6, 0.6, 0.3])
  // Empty bins push their mean down to 0.
  const draw = (random, mean) => (mean < 0.55 && random() < 0.7 ? 0 : poisson(random, mean))
  const scan = await flatEmission(device, { activity, edge: 3, views: 20, trues: 15, randoms: 30, draw })
  const rows = await scan.rows()
  const solve = (options) => withCosts(projectionAdmm(device, scan.uniform(), { ...scan, ...options }))
  const start = range(9).map(() => 0.01)
  return { scan, rows, solve, start, likelihood: poissonTerms(rows, scan.counts, scan.background) }
}

test.each([false, true])('the parabolic step reaches the constrained minimiser (adaptive: %s)', async (adaptive) => {
  const { rows, solve, start, likelihood } = await tiny()
  const best = minimiser([...likelihood, ...rows.map((row) => atLeastZero(row, 0.5))], start)
  const leastMean = (image) => Math.min(...rows.map((row) => innerProduct(row, image) + 0.5))
  expect(Math.min(...best)).toBeLessThan(-0.01)
  expect(leastMean(best)).toBeLessThan(1e-6)

  const image = await (await solve({ penalty: adaptive ? 0.1 : 1, adaptive, iterations: 1500 })).outcome.read()
  expect(worstError(image, best)).toBeLessThan(1e-4)
  expect(leastMean(image)).toBeGreaterThan(-1e-5)
})

test('the EM step stays above the shift, and reaches the least cost there', async () => {
  const { scan, rows, solve, start, likelihood } = await tiny()
  const shifts = await largestShift(scan.device, scan.cost, 0)
  const [shift] = await shifts.read()
  expect(shift).toBeCloseTo(0.5 / Math.max(...rows.map((row) => row.reduce((a, b) => a + b))), 6)
  scan.work.pairs = 0
  const { outcome, costs } = await solve({ shift: shifts, penalty: 0.1, adaptive: true, iterations: 300 })
  expect(extremes(await outcome.read())[0] / shift).toBeCloseTo(-1, 4)
  expect(costs.at(-1)).toBeCloseTo(valueOf(likelihood, minimiser([...likelihood, ...allAtLeast(9, -shift)], start)), 3)
  // The multiplier stays 0, so it is never projected back.
  expect(scan.work.pairs).toBe(301.5)
})

onEachDevice((open) => {
  test('the local shift is deeper inside the body, and still predicts no negative counts', async () => {
    const device = await open()
    const attenuation = ellipses([0.0096, 0, 0, 0.7, 0.6])
    const scan = await flatEmission(device, { activity: TORSO, attenuation, voxel: 25, trues: 100, randoms: 256 })
    const [uniform, local] = [await largestShift(device, scan.cost, 0), await largestShift(device, scan.cost, 3)]
    expect(extremes(await scan.cost.project(local).read())[1]).toBeCloseTo(1, 5)
    const inside = async (shift) => scan.meanIn(await shift.read(), (x, y) => Math.hypot(x, y) < 0.4)
    expect(await inside(local)).toBeGreaterThan(3 * (await inside(uniform)))
  })

  test('the EM step is the root that the card gives, not the printed one', async () => {
    const device = await open()
    const inputs = {
      image: device.filled([1, 1, 1], 0.8),
      ratios: 3,
      sensitivity: 2.5,
      pull: 0.4,
      damping: 1.7,
      shift: 0.3,
    }
    expect((await device.map(shiftedEmStep, inputs).read())[0]).toBeCloseTo(0.822874, 5)
  })

  test('the curvature keeps its digits for small projections', async () => {
    const device = await open()
    const values = [-0.2, 0, 1e-6, 1e-3, 0.014, 0.02, 0.1, 30]
    const projection = device.zeros([1, 1, values.length]).write(Float32Array.from(values))
    const curvature = (x) => optimalCurvature({ ...x, counts: constant(3), background: constant(0.5) })
    const exact = values.map((l) => (l > 0 ? (6 / l ** 2) * (Math.log1p(l / 0.5) - l / (l + 0.5)) : 3 / (l + 0.5) ** 2))
    const found = await device.map(curvature, { projection }).read()
    exact.forEach((value, at) => expect(found[at] / value).toBeCloseTo(1, 2))
  })
})

test('a bin with no background clears the local shift on its own line alone', async () => {
  const device = await openDevice('cpu')
  const scan = await flatEmission(device, { activity: TORSO, trues: 100, randoms: 256 })
  for (const bins of [scan.data.counts, scan.data.background]) bins.write(Float32Array.of(0), 40)
  expect(extremes(await (await largestShift(device, scan.cost, 0)).read())).toEqual([0, 0])
  const local = await largestShift(device, scan.cost, 3)
  const lost = await scan.cost.project(local).read()
  expect(lost[40]).toBe(0)
  expect(extremes(lost)[1]).toBeCloseTo(1, 5)
  expect((await local.read()).filter((shift) => shift > 0).length).toBeGreaterThan(200)
})

test('the penalty follows the dual curvatures, within a factor of 10', async () => {
  expect([spectralEstimate(1, 3, 9), spectralEstimate(1, 1, 4), spectralEstimate(1, 0.1, 1)]).toEqual([
    3,
    3.5,
    undefined,
  ])
  const device = await openDevice('cpu')
  const state = (...values) => values.map((value) => device.filled([1, 1, 1], value)) as never
  async function adapted(from, to) {
    using rule = new SpectralPenalty(device, 1)
    return await rule.adapted(await rule.adapted(1, state(...from)), state(...to))
  }
  expect(await adapted([0, 0, 1], [1, -8, 1])).toBe(8)
  expect(await adapted([0, 0, -2], [1, -8, 1])).toBe(4)
  expect(await adapted([0, 0, 1], [1, -1e6, 1])).toBe(10)
})

test('at 95% randoms the variants cut the bias in the paper’s order', async () => {
  const measure = await yttriumStudy(await openDevice('cpu'), 16)
  const [em, admmEm] = [await measure('em', 10), await measure('admm-em', 10)]
  const [sps, admmSps] = [await measure('sps', 50), await measure('admm-sps', 35)]
  expect(admmSps.total).toBeLessThan(admmEm.total)
  expect(Math.abs(admmEm.total)).toBeLessThan(em.total / 2)
  expect(admmSps.noise).toBeLessThan(1.02 * sps.noise)
  expect(admmSps.liver - sps.liver).toBeGreaterThan(3)
  expect(admmSps.cold - sps.cold).toBeGreaterThan(2)
})

test('negative voxels are kept, and a scan with no background is told that it gains nothing', async () => {
  const device = await openDevice('cpu')
  const mostlyRandoms = await flatEmission(device, { activity: TORSO, trues: 300, randoms: 3000 })
  expect(extremes((await mostlyRandoms.run(projectionNonneg)).image)[0]).toBeLessThan(0)
  expect(mostlyRandoms.warnings).toEqual([])
  const clean = await flatEmission(device, { activity: TORSO, trues: 300 })
  await clean.run(projectionNonneg)
  expect(clean.warnings.join()).toMatch(/no randoms/)
})

test('voxels stop at the uniform floor, pass it with the local one, and pass both with sps', async () => {
  const attenuation = ellipses([0.0096, 0, 0, 0.7, 0.6])
  const picture = { activity: TORSO, attenuation, edge: 8, voxel: 50, trues: 30, randoms: 300 }
  const scan = await flatEmission(await openDevice('cpu'), picture)
  const uniform = scan.background[0] / Math.max(...(await scan.rows()).map((row) => sum(row)))
  const local = await (await largestShift(scan.device, scan.cost, 3)).read()
  async function depth(settings, floorAt) {
    const { image } = await scan.run(projectionNonneg, { ...settings, iterations: 100 })
    return Math.max(...image.map((value, at) => -value / floorAt(at)))
  }
  expect(await depth({ floor: 'uniform' }, () => uniform)).toBeCloseTo(1, 2)
  expect(await depth({ floor: 'local' }, () => uniform)).toBeGreaterThan(1.5)
  expect(await depth({ variant: 'sps' }, (at) => local[at])).toBeGreaterThan(1.5)
})
