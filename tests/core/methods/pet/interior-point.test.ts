import { expect, test } from 'vitest'
import { extremes, range, sum } from '../../../../core/base/numbers'
import { interiorPoint } from '../../../../core/methods/pet/interior-point'
import { BarrierNewton } from '../../../../core/solvers/pet/barrier-newton'
import { innerProduct, randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import {
  allAtLeast,
  differenceRows,
  minimiser,
  poissonTerms,
  valueOf,
  type Term,
} from '../../../support/emission/minimiser'
import { TORSO } from '../../../support/emission/pictures'
import { interiorPointStudy } from '../../../support/emission/studies'

/** A problem of 8 x 8 pixels, and its cost written out in float64. */
async function small(device) {
  const study = await interiorPointStudy(device, 8, 1e-2)
  const {
    scan,
    posterior: { weight, knee },
  } = study
  const rows = await scan.rows()
  const lange = (row, share): Term => ({
    row,
    of(t) {
      const [gamma, bend] = [share * weight, knee + Math.abs(t)]
      return [gamma * (Math.abs(t) - knee * Math.log(bend / knee)), (gamma * t) / bend, (gamma * knee) / bend ** 2]
    },
  })
  const prior = [
    [1, 0, 0.5],
    [0, 1, 0.5],
    [1, 1, 0.25],
    [1, -1, 0.25],
  ].flatMap(([dx, dy, share]) => differenceRows(8, dx, dy).map((row) => lange(row, share)))
  return {
    ...study,
    rows,
    prior,
    likelihood: poissonTerms(
      rows,
      scan.counts,
      scan.counts.map((count) => 1e-4 * count),
    ),
  }
}

const gradientOf = (terms: Term[], x) =>
  range(64).map((at) =>
    sum(terms.map(({ row, offset = 0, of }) => row[at] && row[at] * of(innerProduct(row, x) + offset, 0)[1])),
  )

const hessianTimes = (terms: Term[], x, v) =>
  range(64).map((at) =>
    sum(
      terms.map(
        ({ row, offset = 0, of }) =>
          row[at] && row[at] * of(innerProduct(row, x) + offset, 0)[2] * innerProduct(row, v),
      ),
    ),
  )

onEachDevice((open) => {
  test('skipping empty bins, the cost and its derivatives are those of all bins', async () => {
    const device = await open()
    const {
      scan,
      posterior: { cost, prior, weight, knee },
      likelihood,
      prior: pairs,
    } = await small(device)
    expect(scan.counts).toContain(0)
    const [x, v] = [1, 2].map((seed) => randomValues([8, 8, 1], seed, 0.1, 1))
    const [image, vector] = [x, v].map((values) => device.zeros([8, 8, 1]).write(values))
    const projection = cost.project(image)
    expect((await cost.value(projection)) / valueOf(likelihood, x)).toBeCloseTo(1, 4)
    expect(worstError(await cost.gradient(projection).read(), gradientOf(likelihood, x))).toBeLessThan(1e-4)
    expect(worstError(await cost.hessianTimes(projection, vector).read(), hessianTimes(likelihood, x, v))).toBeLessThan(
      1e-4,
    )
    const bent = device.map((a) => prior.hessianTimes(a.image, knee, a.vector).times(weight), { image, vector })
    expect(worstError(await bent.read(), hessianTimes(pairs, x, v))).toBeLessThan(1e-4)
  })
})

test('every variant stays inside, descends, and stops where the optimality conditions hold', async () => {
  const { scan, solve, likelihood, prior } = await small(await openDevice('cpu'))
  const terms = [...likelihood, ...prior]
  const least = valueOf(
    terms,
    minimiser(
      [...terms, ...allAtLeast(64)],
      range(64).map(() => 1),
    ),
  )
  for (const variant of ['primal-dual', 'barrier'] as const) {
    for (const options of [
      {},
      { pace: 'rapid' },
      { extrapolate: true },
      { stabilise: true, tolerance: 0.01 },
    ] as const) {
      let [dual, lastMu] = [new Float32Array(), 0]
      async function observe({ mu, fall, multipliers }) {
        ;[dual, lastMu] = [await multipliers.read(), mu]
        expect(extremes(dual)[0]).toBeGreaterThan(0)
        expect(fall).toBeGreaterThan(-1e-4)
      }
      const { image, isOptimal, cost } = await solve({ variant, ...options, observe })
      const x = await image.read()
      const gradient = gradientOf(terms, x)
      const tolerance = options.tolerance ?? 1
      expect(isOptimal).toBe(true)
      expect(extremes(x)[0]).toBeGreaterThan(0)
      if (options.stabilise) expect(lastMu).toBeLessThan(2e-4)
      if (variant === 'barrier')
        dual = x.map((value, at) => (value * scan.sensitivity * tolerance < 100 * lastMu ? gradient[at] : 0))
      expect(Math.max(...gradient.map((slope, at) => Math.abs(slope - dual[at])))).toBeLessThan(
        0.02 * tolerance * scan.sensitivity,
      )
      expect(innerProduct(dual, x) / 64).toBeLessThan((variant === 'barrier' ? 2e-3 : 1.5e-4) * tolerance)
      expect(cost).toBeCloseTo(valueOf(terms, x), 2)
      expect(valueOf(terms, x) - least).toBeLessThan(
        variant === 'barrier' ? 2 * 64 * lastMu : 2 * innerProduct(dual, x),
      )
    }
  }
})

test('with a weak prior, MAP-EM needs over four times the projections, and the barrier lies between', async () => {
  const { solve, emIterationsTo } = await interiorPointStudy(await openDevice('cpu'))
  const [primalDual, barrier] = [await solve({ variant: 'primal-dual' }), await solve({ variant: 'barrier' })]
  const enough = Math.ceil(4 * primalDual.pairs)
  expect(await emIterationsTo(primalDual.cost, enough)).toBe(enough)
  expect(barrier.pairs).toBeGreaterThan(primalDual.pairs)
  expect(barrier.pairs).toBeLessThan(enough)
})

test('it says so when the iterations run out first', async () => {
  const scan = await flatEmission(await openDevice('cpu'), { activity: TORSO, trues: 1e4 })
  await scan.run(interiorPoint)
  expect(scan.warnings).toEqual([])
  await scan.run(interiorPoint, { iterations: 2 })
  expect(scan.warnings.join()).toMatch(/optimality/)
})

test('stabilised, a voxel near 0 takes the step that the other voxels’ steps leave it', async () => {
  const device = await openDevice('cpu')
  const { posterior, likelihood, prior } = await small(device)
  const terms = [...likelihood, ...prior]
  const x = randomValues([8, 8, 1], 1, 0.1, 1).map((value, at) => (at % 5 ? value : 0.01))
  const [mu, multiplier] = [1e-2, 0.5]
  using newton = new BarrierNewton(device, device.zeros([8, 8, 1]).write(x), posterior)
  const step = await (await newton.direction(mu, device.filled([8, 8, 1], multiplier), 0.05)).read()
  const freeStep = step.map((value, at) => (at % 5 ? value : 0))
  const [gradient, pull] = [gradientOf(terms, x), hessianTimes(terms, x, freeStep)]
  const active = range(64).filter((at) => at % 5 === 0)
  const expected = active.map((at) => ((mu / x[at] - gradient[at] - pull[at]) * x[at]) / multiplier)
  const found = active.map((at) => step[at])
  expect(worstError(found, expected)).toBeLessThan(1e-3)
})

test('each variant that a user can choose takes its own path to the same cost', async () => {
  const scan = await flatEmission(await openDevice('cpu'), { activity: TORSO, edge: 8, trues: 3000 })
  const usual = await scan.run(interiorPoint)
  for (const settings of [{ variant: 'barrier' }, { pace: 'rapid' }, { extrapolate: true }, { stabilise: true }]) {
    const { costs } = await scan.run(interiorPoint, settings)
    expect(costs, JSON.stringify(settings)).not.toEqual(usual.costs)
    expect(costs.at(-1) / usual.costs.at(-1)).toBeCloseTo(1, 3)
  }
})
