import { expect, test } from 'vitest'
import { extremes, range } from '../../../../core/base/numbers'
import { Differences } from '../../../../core/costs/total-variation'
import { admmEm, MultiplicativeUpdate } from '../../../../core/solvers/pet/admm-em'
import { randomValues } from '../../../support/arrays'
import { withCosts } from '../../../support/costs-of'
import { onEachDevice, openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import { allAtLeast, differenceRows, minimiser, size, square, valueOf } from '../../../support/emission/minimiser'
import { TORSO } from '../../../support/emission/pictures'
import { admmEmStudy, plugInWeights, subtracted } from '../../../support/emission/studies'

const withNegativeBins = (random, mean) => subtracted(random, mean + 20) - 20

onEachDevice((open) => {
  test('with negative bins, no update raises the subproblem’s cost or makes a voxel negative', async () => {
    const device = await open()
    const scan = await flatEmission(device, { activity: TORSO, edge: 8, slices: 3, trues: 600, draw: withNegativeBins })
    expect(scan.counts.filter((count) => count < 0).length).toBeGreaterThan(30)
    const [image, differences, penalty] = [scan.uniform(), new Differences(scan.grid), 50]
    const offsets = range(3).map((axis) => device.zeros(image.shape).write(randomValues(image.shape, axis, -0.2, 0.2)))
    using update = new MultiplicativeUpdate(device, image, {
      ...scan,
      weights: plugInWeights(scan),
      differences,
      penalty,
    })
    const costs = []
    for (let done = 0; done < 12; done++) {
      const parts = await device.reduce(
        'sum',
        (x) => differences.of(x.image).map((d, k) => d.plus(x.offsets[k]).squared()),
        { image, offsets },
      )
      costs.push((await update.misfit()) + (penalty / 2) * (parts[0] + parts[1] + parts[2]))
      update.step(offsets)
      expect(extremes(await image.read())[0]).toBeGreaterThan(0)
    }
    costs.slice(1).forEach((cost, at) => expect(cost).toBeLessThan(costs[at]))
  })
})

test('both variants reach the least cost of a general solver', async () => {
  const device = await openDevice('cpu')
  const scan = await flatEmission(device, { activity: TORSO, edge: 8, views: 12, trues: 3000, draw: withNegativeBins })
  const terms = [
    ...(await scan.rows()).map((row, bin) => square(row, -scan.counts[bin], 1 / Math.max(scan.counts[bin], 10))),
    ...[...differenceRows(8, 1, 0), ...differenceRows(8, 0, 1)].map((row) => size(row, 2)),
  ]
  const least = valueOf(
    terms,
    minimiser(
      [...terms, ...allAtLeast(64)],
      range(64).map(() => 1),
    ),
  )
  const options = {
    ...scan,
    weights: plugInWeights(scan),
    differences: new Differences(scan.grid),
    weight: 2,
    penalty: 3,
  }
  for (const [iterations, updates] of [
    [1000, 1],
    [60, 15],
  ]) {
    const { outcome, costs } = await withCosts(
      admmEm(device, scan.uniform(), { ...options, iterations, updates, tolerance: 0 }),
    )
    expect(valueOf(terms, await outcome.read()) / least - 1).toBeLessThan(1e-4)
    expect(costs.at(-1) / least).toBeCloseTo(1, 3)
  }
})

test('on the paper’s head, one update does as well as many, and better than ISRA and Landweber', async () => {
  const { em, isra, landweber } = await admmEmStudy(await openDevice('cpu'), 64)
  const [simplified, greedy] = [await em(400, 1), await em(50, 10)]
  expect(Math.abs(simplified.cost / greedy.cost - 1)).toBeLessThan(0.005)
  expect(Math.abs(simplified.error / greedy.error - 1)).toBeLessThan(0.05)
  expect(simplified.error / (await isra(400)).error).toBeLessThan(0.6)
  expect((await landweber(50)) / (await em(50, 1)).error).toBeGreaterThan(1.5)
})
