import { expect, test } from 'vitest'
import { sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { mapOnScanner } from '../../../../core/corrections/pet/attenuation'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { LangePrior } from '../../../../core/costs/pet/lange-prior'
import { PoissonCost } from '../../../../core/costs/pet/poisson'
import { poisson } from '../../../../core/data/phantoms/noise'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { scannerProblem } from '../../../../core/engine/pet/scanner-problem'
import { scannerGrid } from '../../../../core/geometry/pet/line-plan'
import { segmentsOfSpan } from '../../../../core/geometry/pet/scanner'
import { BarrierNewton } from '../../../../core/solvers/pet/barrier-newton'
import { randomValues, worstError } from '../../../support/arrays'
import { onEachDevice } from '../../../support/devices'
import { linesOf, timedIntegrals, timedScan, TIMING } from '../../../support/emission/timed-scan'
import { PHANTOM, reconstructed, SMALL } from '../../../support/pet'

const faint = (scale, scanner = SMALL) =>
  simulatePet({
    ...PHANTOM,
    scanner,
    noise: true,
    activity: PHANTOM.activity.map((shape) => ({ ...shape, value: scale * shape.value })),
  })

onEachDevice((open) => {
  test('the bins with counts give the cost, gradient, Hessian product and step of all bins', async () => {
    const device = await open()
    const scan = faint(0.01, { ...SMALL, views: 12, segments: segmentsOfSpan(6, 3, 4) })
    const grid = scannerGrid(scan.scanner, [12, 10], [13, 13])
    const measured = readMeasured(scan, scan.prompts, () => {})
    const attenuation = mapOnScanner(device, scan, scan.attenuation.volume)
    const problem = scannerProblem(device, grid, { scanner: scan.scanner, measured, attenuation, resolution: 15 })
    const [whole] = await problem.subsets(1)
    const { shape } = whole.sensitivity
    async function figures({ data, empty }) {
      const cost = new PoissonCost(device, data)
      const [image, vector] = [1, 2].map((seed) =>
        cost.masked(device.zeros(shape).write(randomValues(shape, seed, 0.01, 0.05))),
      )
      const newton = new BarrierNewton(device, image, { cost, empty, prior: new LangePrior(grid), weight: 1, knee: 1 })
      const found = {
        value: [(await newton.value()).cost],
        gradient: await newton.gradient.read(),
        product: await cost.hessianTimes(cost.project(image), vector).read(),
      }
      const downhill = device.map((x) => x.gradient.times(x.image).over(-1000), { gradient: newton.gradient, image })
      return { ...found, step: [await newton.descend(1e-3, downhill)] }
    }
    const full = await figures({ data: whole })
    const length = sum(measured.counts.map((count) => count > 0))
    expect(length / measured.counts.length).toBeLessThan(0.4)
    const sparse = await figures(await problem.occupiedLines(whole, length))
    for (const key of Object.keys(full)) expect(worstError(sparse[key], full[key]), key).toBeLessThan(2e-4)
  })
})

test('a thin scan is taken sparsely by default, to the same image', async () => {
  const run = (settings) =>
    reconstructed(faint(2e-4), { method: 'interior-point', size: [20, 20, 11], voxel: [9, 9, 6], settings })
  const [sparse, full] = [await run({}), await run({ sparse: false })]
  expect([sparse, full].map(({ report, warnings }) => [report.settings.sparse, warnings])).toEqual([
    [true, ''],
    [false, ''],
  ])
  expect(sparse.report.cost.at(-1) / full.report.cost.at(-1)).toBeCloseTo(1, 4)
  expect(worstError(sparse.map.values, full.map.values)).toBeLessThan(0.02)
})

test('with time bins, each count keeps its place along its line', async () => {
  const [scanner, random] = [{ ...SMALL, views: 12, segments: segmentsOfSpan(6, 1, 0) }, seededRandom(1)]
  const sinograms = timedIntegrals(linesOf(scanner), TIMING).map((means) =>
    means.map((mean) => poisson(random, 0.02 * mean + 0.01)),
  )
  const scan = timedScan(scanner, { sinograms, efficiency: 0.02, randoms: 0.01 * TIMING.bins })
  const run = (sparse) =>
    reconstructed(scan, { method: 'interior-point', size: [20, 20, 11], voxel: [9, 9, 6], settings: { sparse } })
  const [sparse, full] = [await run(true), await run(false)]
  expect(sparse.report.settings.sparse).toBe(true)
  expect(sparse.report.cost.at(-1) / full.report.cost.at(-1)).toBeCloseTo(1, 2)
  expect(worstError(sparse.map.values, full.map.values)).toBeLessThan(0.05)
})
