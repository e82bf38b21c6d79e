import { expect, test, vi } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { solvePositiveDefinite } from '../../../../core/base/numerics/matrix'
import { neighbourPairs, POTENTIALS, Roughness } from '../../../../core/costs/roughness'
import { orderedSubsets } from '../../../../core/costs/subsets'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { posesOf } from '../../../../core/geometry/geometry'
import { planProjection } from '../../../../core/geometry/projection-plan'
import { SliceColumns } from '../../../../core/geometry/slice-columns'
import { METHODS } from '../../../../core/methods'
import { OPTIMIZERS } from '../../../../core/solvers/gradient'
import { weightedLeastSquares } from '../../../../core/solvers/weighted-least-squares'
import { innerProduct, randomValues, relativeGap, worstError } from '../../../support/arrays'
import { penaltyHessian } from '../../../support/dense-penalty'
import { onEachDevice, openDevice } from '../../../support/devices'
import { float64Device, referenceColumns } from '../../../support/float64-device'
import { ellipsoidScan, problemOf, run, scanner, WATER } from '../../../support/scans'
import { THORAX } from '../../../support/thorax'

const NAMES = Object.keys(OPTIMIZERS)
const MONOTONE = ['gradient', 'steepest', 'cg', 'lbfgs', 'rank-one', 'coordinate']

test.each(NAMES)('%s matches a dense solve of penalised least squares', async (optimizer) => {
  const { device, vector } = float64Device()
  const scan = ellipsoidScan(THORAX, scanner({ columns: 8, pixelSize: [50, 50] }), evenAngles(7))
  const problem = problemOf(device, scan, { size: [5, 5, 1], voxel: [40, 40, 1], centre: [0, 0, 0] })
  const [subset] = orderedSubsets(problem, scan.channels[0].angles, 1)
  const shape = subset.projector.projectionShape
  const [data, weights, beta] = [randomValues(shape, 1, -1, 4), randomValues(shape, 2, 0.5, 2), 1e4]

  const columns = referenceColumns(subset.projector.plan)
  const hessian = penaltyHessian(5)
  const expected = solvePositiveDefinite(
    columns.map((column, j) => {
      const weighted = column.map((value, ray) => value * weights[ray])
      return [
        ...columns.map((other, k) => innerProduct(weighted, other) + beta * hessian[j][k]),
        innerProduct(weighted, data),
      ]
    }),
  )

  const costs = []
  let image
  for await (const step of weightedLeastSquares(problem, device.zeros([5, 5, 1]), {
    subsets: [{ ...subset, data: vector(data, shape), weights: vector(weights, shape) }],
    penalty: { roughness: new Roughness(neighbourPairs(problem.grid), POTENTIALS.quadratic), beta, delta: 1 },
    ...{ optimizer, iterations: 600, tolerance: 2e-8, unbounded: true },
  })) {
    costs.push(step.cost)
    image = await step.image.read()
  }
  expect(worstError(image, expected)).toBeLessThan(1e-6)
  if (MONOTONE.includes(optimizer))
    costs.slice(1).forEach((cost, n) => expect(cost).toBeLessThan(costs[n] * (1 + 1e-14)))
})

test.each([
  ['a flat fan', scanner({ columns: 9, pixelSize: [30, 3], centre: [3.3, 0] })],
  ['an arc', scanner({ columns: 20, pixelSize: [15, 3], detector: 'arc' })],
  ['a parallel beam', scanner({ type: 'parallel', columns: 12, pixelSize: [11, 3] })],
  ['one row of a cone', scanner({ type: 'cone', columns: 12, pixelSize: [30, 3] })],
])('coordinate descent’s columns are the projector’s, for %s', (_, geometry) => {
  const grid = { size: [5, 4, 1], voxel: [30, 24, 2], centre: [4, -3, 0] } as const
  const plan = planProjection(geometry, posesOf(geometry, evenAngles(8)), grid, 70)
  const columns = new SliceColumns(plan)
  referenceColumns(plan).forEach((expected, j) => {
    const dense = new Float64Array(expected.length)
    for (const k of range(columns.load(j % 5, Math.floor(j / 5)))) dense[columns.indices[k]] = columns.weights[k]
    expect(worstError(dense, expected)).toBeLessThan(1e-9)
  })
})

const SLICE = ellipsoidScan(THORAX, scanner({ columns: 32, pixelSize: [13, 13] }), evenAngles(36), 1e4)
const CONE = ellipsoidScan(
  THORAX,
  scanner({ type: 'cone', columns: 16, rows: 4, pixelSize: [26, 26] }),
  evenAngles(16),
  1e4,
)

const gapInHu = (a, b) =>
  (1000 / WATER) * Math.sqrt(innerProduct(...[0, 1].map(() => a.map((value, j) => value - b[j]))) / a.length)

test('an iteration with a line search projects once each way', async () => {
  const device = await openDevice('cpu')
  const spies = [vi.spyOn(device.backend, 'forward'), vi.spyOn(device.backend, 'back')]
  const projections = async (iterations) => {
    spies.forEach((spy) => spy.mockClear())
    await run(device, SLICE, { method: 'pwls', settings: { optimizer: 'cg', iterations } })
    return spies.map((spy) => spy.mock.calls.length)
  }
  const few = await projections(2)
  expect(await projections(12)).toEqual(few.map((count) => count + 10))
})

test('with edges kept and no negative values, each optimiser’s default comes near the constrained minimiser', async () => {
  const device = await openDevice('cpu')
  const image = async (settings) => (await run(device, SLICE, { method: 'pwls', settings })).maps[0].values
  const expected = await image({ optimizer: 'subsets', subsets: 1, iterations: 800 })
  const unfinished = gapInHu(await image({ optimizer: 'gradient', iterations: 1 }), expected)
  for (const optimizer of NAMES) {
    const values = await image({ optimizer })
    expect(gapInHu(values, expected), optimizer).toBeLessThan(0.2 * unfinished)
    expect(Math.min(...values)).toBe(0)
  }
})

onEachDevice((open, kind) => {
  test('every optimiser lowers the cost of a volume, or of a slice for coordinate descent', async () => {
    const [device, cpu] = [await open(), await openDevice('cpu')]
    for (const optimizer of NAMES) {
      const costs = async (on) =>
        (
          await run(on, optimizer === 'coordinate' ? SLICE : CONE, {
            method: 'pwls',
            settings: { optimizer, iterations: 4 },
          })
        ).report.cost
      const found = await costs(device)
      expect(found[3], optimizer).toBeLessThan(found[0])
      if (kind === 'gpu') expect(worstError(found, await costs(cpu)), optimizer).toBeLessThan(5e-3)
    }
  })
})

test('every method with a smooth cost takes every optimiser that it offers', async () => {
  const device = await openDevice('cpu')
  const scan = simulateScan({
    shapes: [rodOf('water', 0, 0, 80), rodOf('bone', 30, 10, 25)],
    geometry: scanner({ columns: 24, pixelSize: [16, 16] }),
    angles: evenAngles(24),
    channels: [{ beam: { kVp: 100, anode: 'W', filters: [{ material: 'Al', mm: 3 }] }, photons: 1e5 }],
  })
  const offered = METHODS.filter(({ settings }) => settings.optimizer)
  expect(offered.map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      'pwls',
      'pwls-poly',
      'mpg',
      'shifted-poisson',
      'transmission-descent',
      'tomo-poly',
      'sirt',
      'cgls',
    ]),
  )
  for (const { name, settings } of offered) {
    const paths = new Set()
    for (const optimizer of settings.optimizer.choices) {
      const { report } = await run(device, scan, { method: name, settings: { optimizer, iterations: 6 } })
      expect(report.settings.optimizer).toBe(optimizer)
      expect(report.cost.at(-1), `${name} ${optimizer}`).toBeLessThan(report.cost[0])
      paths.add(report.cost.join())
    }
    expect(paths.size, `${name}: each optimiser takes its own steps`).toBe(settings.optimizer.choices.length)
  }

  const density = async (settings) => (await run(device, scan, { method: 'pwls-poly', settings })).maps[0].values
  const expected = await density({ subsets: 1, iterations: 200 })
  const found = await density({ optimizer: 'lbfgs', iterations: 80 })
  expect(relativeGap(found, expected)).toBeLessThan(0.02)
})

test('coordinate descent refuses a volume', async () => {
  const job = run(await openDevice('cpu'), CONE, { method: 'pwls', settings: { optimizer: 'coordinate' } })
  await expect(job).rejects.toThrow(/one slice. Choose another optimizer/)
})
