import { expect, test } from 'vitest'
import { mean, range } from '../../../../core/base/numbers'
import { readMeasured } from '../../../../core/corrections/pet/measured'
import { blurred } from '../../../../core/costs/operators/blur'
import { RelativeDifference } from '../../../../core/costs/pet/relative-difference'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { finished } from '../../../../core/data/progress'
import { uploadVolume } from '../../../../core/device/layout'
import { scannerProblem } from '../../../../core/engine/pet/scanner-problem'
import { scannerGrid } from '../../../../core/geometry/pet/line-plan'
import { bsremSteps } from '../../../../core/solvers/pet/bsrem'
import { osemStart, totalSensitivity } from '../../../../core/solvers/pet/osem'
import { randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { HOT, meanNear, PHANTOM, PLAIN, reconstructed, SMALL } from '../../../support/pet'
import { valuesNear } from '../../../support/scans'

const scaled = (factor, more = {}) =>
  simulatePet({
    ...PHANTOM,
    noise: true,
    activity: PHANTOM.activity.map((shape) => ({ ...shape, value: factor * shape.value })),
    ...more,
  })

const spreadOf = (values) => Math.sqrt(mean(values.map((value) => (value / mean(values) - 1) ** 2)))

function problemOf(device, scan) {
  const measured = readMeasured(scan, scan.prompts, () => {})
  return scannerProblem(device, scannerGrid(SMALL, [16, 16], [10, 10]), {
    scanner: SMALL,
    measured,
    resolution: 0,
    warn() {},
    chose() {},
  })
}

onEachDevice((open) => {
  test.each(['osem', 'bsrem'])('%s recovers the activity through every correction', async (method) => {
    const settings = { subsets: 4, iterations: 6, postFilter: 0 }
    const { map } = await reconstructed(
      scaled(10, { noise: false }),
      { method, settings, voxel: [6, 6, 6] },
      await open(),
    )
    expect(meanNear(map, PLAIN, 14) / 10).toBeCloseTo(1, 1)
    expect(Math.abs(meanNear(map, HOT) / 40 - 1)).toBeLessThan(0.1)
    // The end slices, which oblique lines only graze.
    for (const z of [-30, 30]) expect(meanNear(map, [-28, 14, z], 5.9) / 10).toBeCloseTo(1, 1)
  })
})

test('MLEM never raises the cost, and with no background it explains exactly the counts', async () => {
  const scan = scaled(0.05, { randoms: 0, scatter: 0, attenuation: undefined })
  const { cost } = (await reconstructed(scan, { settings: { subsets: 1, iterations: 12 } })).report
  expect(cost).toHaveLength(12)
  expect(cost).toEqual([...cost].sort((a, b) => b - a))

  const device = await openDevice('cpu')
  const problem = { ...problemOf(device, scan), views: 1 }
  const [{ sensitivity }] = await problem.subsets(1)
  expect((await device.dot(await finished(osemStart(problem, 3)), sensitivity)) / problem.totalCounts).toBeCloseTo(1, 4)
})

test('the prior’s gradient is that of its value', async () => {
  const device = await openDevice('cpu')
  const grid = { size: [4, 3, 3], voxel: [2, 2, 3], centre: [0, 0, 0] }
  const [prior, values] = [new RelativeDifference(grid), randomValues([3, 4, 3], 5, 0.2, 3)]
  const seen = device.filled([3, 4, 3], 1).write(new Float32Array(4))
  const inputs = (voxels) => ({ image: device.zeros(seen.shape).write(voxels), seen })
  const valueAt = (at, step) =>
    device.sum((x) => prior.value(x.image, x.seen, 2), inputs(values.map((value, i) => value + (i === at ? step : 0))))
  const differences = []
  for (const at of range(values.length))
    differences.push(((await valueAt(at, 0.003)) - (await valueAt(at, -0.003))) / 0.006)
  const gradient = await device.map((x) => prior.gradient(x.image, x.seen, 2), inputs(values)).read()
  expect(worstError(gradient, differences)).toBeLessThan(2e-3)
})

test('BSREM reaches the same minimum with subsets and without, where the gradient vanishes', async () => {
  const device = await openDevice('cpu')
  const problem = problemOf(device, scaled(0.3, { attenuation: undefined }))
  const [prior, beta] = [new RelativeDifference(problem.grid), 100]
  const solve = async (count, iterations) => {
    const subsets = await problem.subsets(count)
    const plan = {
      subsets,
      sensitivity: totalSensitivity(device, subsets),
      prior,
      beta,
      edge: 2,
      minValue: 1e-6,
      iterations,
    }
    return finished(bsremSteps(device, await finished(osemStart(problem, 2)), plan))
  }
  const [image, quick] = [await solve(1, 300), await solve(6, 100)]
  expect(worstError(await quick.read(), await image.read())).toBeLessThan(0.01)

  const [{ projector, counts, background, sensitivity }] = await problem.subsets(1)
  const back = projector.back(
    device.map((x) => x.counts.over(x.trues.plus(x.background)), {
      counts,
      background,
      trues: projector.forward(image),
    }),
  )
  const [left, pull] = await device.reduce(
    'max',
    (x) => {
      const penalty = prior.gradient(x.image, x.sensitivity, 2).times(beta)
      return [x.sensitivity.minus(x.back).plus(penalty), penalty].map((slope) => slope.times(x.image).squared())
    },
    { image, sensitivity, back },
  )
  expect(Math.sqrt(left / pull)).toBeLessThan(0.01)
})

test('the defaults follow the counts, and not the unit of the normalisation', async () => {
  for (const method of ['osem', 'bsrem']) {
    const recipes = [{}, { settings: method === 'osem' ? { postFilter: 0 } : { strength: 0 } }].map((recipe) => ({
      method,
      ...recipe,
    }))
    const gains = []
    for (const factor of [1, 0.02]) {
      const [usual, raw] = [
        await reconstructed(scaled(factor), recipes[0]),
        await reconstructed(scaled(factor), recipes[1]),
      ]
      expect(Math.abs(meanNear(usual.map, PLAIN, 28) / factor - 1), method).toBeLessThan(0.1)
      gains.push(spreadOf(valuesNear(raw.map, PLAIN, 24)) / spreadOf(valuesNear(usual.map, PLAIN, 24)))
    }
    expect(gains[0], method).toBeGreaterThan(1.2)
    expect(gains[1], method).toBeGreaterThan(gains[0])

    const scan = scaled(1)
    const faint = { ...scan, efficiency: (onto) => scan.efficiency(onto).map((value) => value * 1e-8) }
    const [first, second] = [await reconstructed(scan, recipes[0]), await reconstructed(faint, recipes[0])]
    expect(
      worstError(
        second.map.values.map((value) => value * 1e-8),
        first.map.values,
      ),
      method,
    ).toBeLessThan(1e-3)
  }
})

test('the resolution model restores most of the contrast that a scanner’s blur took', async () => {
  const device = await openDevice('cpu')
  const scan = simulatePet({ ...PHANTOM, attenuation: undefined, randoms: 0, scatter: 0, unevenness: 0 })
  const grid = scannerGrid(SMALL, [36, 36], [5, 5])
  const { map: sharp } = await reconstructed(scan, { ...grid, settings: { postFilter: 0 } }, device)
  const measured = readMeasured(scan, scan.prompts, () => {})
  const [{ projector }] = await scannerProblem(device, grid, { scanner: SMALL, measured, resolution: 0 }).subsets(1)
  const counts = await projector.forward(blurred(device, grid, uploadVolume(device, grid, sharp.values), 14)).read()
  const soft = { ...scan, prompts: { ...scan.prompts, read: () => counts.slice() } }
  const recovery = async (resolution) => {
    const { map } = await reconstructed(
      soft,
      { ...grid, settings: { postFilter: 0, resolution, subsets: 12, iterations: 20 } },
      device,
    )
    // The scanner's z runs against the patient's.
    return meanNear(map, [HOT[0], HOT[1], -HOT[2]], 16) / meanNear(sharp, HOT, 16)
  }
  const lost = 1 - (await recovery(0))
  expect(lost).toBeGreaterThan(0.08)
  expect(Math.abs(1 - (await recovery(14)))).toBeLessThan(lost / 2)
})
