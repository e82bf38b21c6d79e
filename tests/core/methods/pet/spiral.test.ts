import { expect, test } from 'vitest'
import { extremes, range, sum } from '../../../../core/base/numbers'
import { resolveSettings } from '../../../../core/base/settings'
import { Wavelet } from '../../../../core/costs/operators/wavelet'
import { LpProx } from '../../../../core/costs/pet/lp-prox'
import { TotalVariationProx } from '../../../../core/costs/total-variation-prox'
import { WaveletProx } from '../../../../core/costs/wavelet-prox'
import { spiral } from '../../../../core/methods/pet/spiral'
import { spiral as solve } from '../../../../core/solvers/pet/spiral'
import { innerProduct, randomValues, worstError } from '../../../support/arrays'
import { withCosts, worstRise } from '../../../support/costs-of'
import { openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import {
  allAtLeast,
  differenceRows,
  minimiser,
  poissonTerms,
  size,
  square,
  unitRow,
  valueOf,
} from '../../../support/emission/minimiser'
import { TORSO } from '../../../support/emission/pictures'
import { limitedAngleChest, tuned } from '../../../support/emission/studies'

const small = async () =>
  flatEmission(await openDevice('cpu'), { activity: TORSO, edge: 8, views: 12, trues: 3000, randoms: 100 })

test.each([0, 10])('with a memory of %i the worst recent cost never rises, on the way to the least', async (memory) => {
  const scan = await small()
  const { device, cost, grid } = scan
  const prox = new TotalVariationProx(device, grid, { weight: 2, isotropic: false, maxSteps: 100 })
  const { costs } = await withCosts(
    solve(device, scan.uniform(), { cost, prox, innerStop: { gap: 1e-6 }, iterations: 150, memory, tolerance: 1e-5 }),
    async ({ image }) => expect(extremes(await image.read())[0]).toBeGreaterThanOrEqual(0),
  )
  const worst = costs.map((_, at) => Math.max(...costs.slice(Math.max(at - memory, 0), at + 1)))
  worst.slice(memory + 1).forEach((value, at) => expect(value).toBeLessThanOrEqual(worst[memory + at]))
  expect(costs.some((value, at) => value > costs[at - 1])).toBe(memory > 0)

  const terms = [
    ...poissonTerms(await scan.rows(), scan.counts, scan.background),
    ...[...differenceRows(8, 1, 0), ...differenceRows(8, 0, 1)].map((row) => size(row, 2)),
  ]
  expect(
    costs.at(-1) /
      valueOf(
        terms,
        minimiser(
          [...terms, ...allAtLeast(64)],
          range(64).map(() => 1),
        ),
      ),
  ).toBeCloseTo(1, 3)
})

test.each(['image', 'cost', 'optimality'])('stopping on the %s ends near the least cost', async (stopOn) => {
  const scan = await small()
  const { device, cost, grid } = scan
  const prox = new TotalVariationProx(device, grid, { weight: 2, isotropic: false, maxSteps: 100 })
  const run = async (options) =>
    (
      await withCosts(
        solve(device, scan.uniform(), {
          cost,
          prox,
          innerStop: { gap: 1e-6 },
          iterations: 200,
          memory: 10,
          ...options,
        }),
      )
    ).costs
  const [early, full] = [await run({ stopOn }), await run({ stopOn, tolerance: -1 })]
  expect(early.length).toBeLessThan(full.length)
  expect(early.at(-1) / full.at(-1)).toBeCloseTo(1, 2)
})

test('the step follows the curvature of the explicit Hessian', async () => {
  const scan = await small()
  const [x, move] = [randomValues([8, 8, 1], 1, 0.2, 1), randomValues([8, 8, 1], 2, -1, 1)]
  const [at, along] = [x, move].map((values) => scan.cost.project(scan.device.zeros([8, 8, 1]).write(values)))
  const terms = (await scan.rows()).map(
    (row, bin) => scan.counts[bin] * (innerProduct(row, move) / (innerProduct(row, x) + scan.background[bin])) ** 2,
  )
  expect((await scan.cost.curvatureAlong(at, along)) / sum(terms)).toBeCloseTo(1, 4)
})

test('the wavelet step matches a general solver, and is never negative on the way', async () => {
  const device = await openDevice('cpu')
  const [grid, shape] = [{ size: [4, 3, 1], voxel: [1, 1, 1], centre: [0, 0, 0] }, [3, 4, 1]] as const
  const onDevice = (values) => device.zeros(shape).write(Float32Array.from(values))
  const basis = new Wavelet(device, grid, 'daubechies-4')
  const point = randomValues(shape, 5, -1, 2)
  const terms = allAtLeast(12)
  for (const at of range(12)) {
    terms.push(
      square(unitRow(12, at), -point[at], 0.5),
      size([...(await basis.synthesise(onDevice(unitRow(12, at))).read())], 0.3),
    )
  }
  const after = async (maxSteps) =>
    (
      await new WaveletProx(device, grid, { weight: 0.3, wavelet: 'daubechies-4', maxSteps }).apply(
        onDevice(point),
        1,
        { change: 0 },
      )
    ).read()
  expect(extremes(await after(1))[0]).toBe(0)
  expect(
    worstError(
      await after(200),
      minimiser(
        terms,
        range(12).map(() => 1),
      ),
    ),
  ).toBeLessThan(1e-4)
})

test('p = 1 is the canonical l1 penalty', async () => {
  const scan = await small()
  const [lp, l1] = [
    await scan.run(spiral, { penalty: 'lp', p: 1, l1Start: false }),
    await scan.run(spiral, { penalty: 'l1' }),
  ]
  expect(lp.costs).toEqual(l1.costs)
  expect(lp.image).toEqual(l1.image)
})

test('lp leaves nothing but the point sources', async () => {
  const activity = (x, y) =>
    Number(
      [
        [0.3, 0.3],
        [-0.47, 0.1],
        [0.1, -0.6],
      ].some(([a, b]) => Math.hypot(x - a, y - b) < 0.04),
    )
  const scan = await flatEmission(await openDevice('cpu'), { activity, edge: 32, trues: 1500, randoms: 1000 })
  const { image } = await scan.run(spiral, { penalty: 'lp' })
  const active = (values) => range(values.length).filter((at) => values[at] > 0)
  expect(active(image)).toEqual(active(scan.truth))
  expect(sum(image) / sum(scan.truth)).toBeCloseTo(1, 1)
})

test('total variation beats averaged partitions, which beat one partition; loose does as well as tight', async () => {
  const scan = await limitedAngleChest(await openDevice('cpu'), 64)
  const error = async (settings, strengths?) => (await tuned(scan, spiral, settings, strengths)).error
  const [loose, tight] = [await error({}, [1]), await error({ accuracy: 'tight' }, [1])]
  const [averaged, single] = [await error({ penalty: 'partition-averaged' }), await error({ penalty: 'partition' })]
  expect(averaged - loose).toBeGreaterThan(1)
  expect(single - averaged).toBeGreaterThan(3)
  expect(Math.abs(loose - tight)).toBeLessThan(0.5)
})

test('each step is the inverse of the explicit Hessian’s curvature along the last move', async () => {
  const scan = await small()
  const { device, cost } = scan
  const rows = await scan.rows()
  const l1 = new LpProx(device, { weight: 1, p: 1 })
  const steps = []
  const prox = {
    constraint: l1.constraint,
    value: (image) => l1.value(image),
    apply(point, step) {
      steps.push(step)
      return l1.apply(point, step)
    },
  }
  const images = [await scan.uniform().read()]
  const options = { cost, prox, innerStop: { gap: 0 }, iterations: 6 }
  await withCosts(solve(device, scan.uniform(), options), async ({ image }) => images.push(await image.read()))
  for (const k of [1, 2, 3, 4, 5]) {
    const move = images[k].map((value, at) => value - images[k - 1][at])
    const means = rows.map((row, bin) => innerProduct(row, images[k]) + scan.background[bin])
    const curvature = sum(rows.map((row, bin) => scan.counts[bin] * (innerProduct(row, move) / means[bin]) ** 2))
    expect((steps[k] * curvature) / innerProduct(move, move)).toBeCloseTo(1, 2)
  }
})

test('the cost may rise on the way, unless the descent is strict', async () => {
  const scan = await small()
  expect(worstRise((await scan.run(spiral, { descent: 'recent' })).costs)).toBeGreaterThan(0)
  expect(worstRise((await scan.run(spiral, { descent: 'strict' })).costs)).toBeLessThanOrEqual(0)
})

test('lp passes through the l1 image, unless told not to', async () => {
  const scan = await small()
  const { image: l1 } = await scan.run(spiral, { penalty: 'l1', iterations: 5 })
  for (const l1Start of [true, false]) {
    const gaps = []
    const settings = resolveSettings(spiral.settings, { penalty: 'lp', iterations: 5, l1Start })
    await withCosts(spiral.run(scan.problem, settings), async ({ image }) =>
      gaps.push(worstError(await image.read(), l1)),
    )
    expect(gaps.includes(0)).toBe(l1Start)
  }
})
