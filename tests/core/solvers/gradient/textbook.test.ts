import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { ImagePrior } from '../../../../core/costs/image-prior'
import { PenalisedFit } from '../../../../core/costs/penalised-fit'
import { weightedSquares } from '../../../../core/costs/ray-cost'
import { POTENTIALS } from '../../../../core/costs/roughness'
import { fitSmoothly } from '../../../../core/solvers/fit-rays'
import { OPTIMIZERS } from '../../../../core/solvers/gradient'
import { CONJUGACIES, conjugateGradients } from '../../../../core/solvers/gradient/conjugate-gradients'
import { barzilaiBorwein } from '../../../../core/solvers/gradient/gradient'
import { minimise } from '../../../../core/solvers/gradient/minimise'
import { innerProduct, worstError } from '../../../support/arrays'
import { float64Device } from '../../../support/float64-device'

/** Σ weight · terms(x), which by default is a quadratic with its minimum at 0. */
const diagonalData = (device, weights, terms = weightedSquares.at) => ({
  rays: { weights, data: device.zeros(weights.shape) },
  project: (image) => [device.copy(image)],
  back: ([slopes]) => device.copy(slopes),
  terms: ([x], measured) => terms(x, measured),
})

/** The iterates on such a cost. */
async function path(optimizer, weights, start, scales, iterations, terms = weightedSquares.at) {
  const { device, vector, held } = float64Device()
  const data = diagonalData(device, vector(weights), terms)
  const cost = new PenalisedFit(device, data, new ImagePrior(device, data.rays.weights, undefined, true))
  const options = { optimizer, iterations, scales: [vector(scales)], tolerance: 0 }
  const before = held()
  const steps = []
  for await (const step of minimise(device, cost, [vector(start)], options))
    steps.push({ cost: step.cost, x: [...(await step.image.read())] })
  expect(held(), 'arrays left besides the result').toBe(before + 1)
  return steps
}

const near = (values) => values.map((value) => expect.closeTo(value, 10))

test.each([
  ['steepest descent', OPTIMIZERS.steepest, 1, [2.4, -0.6, 1.44, 0.36]],
  ['gradient descent', OPTIMIZERS.gradient, 0.4, [2.4, -0.6, 1.44, 0.36]],
  ['Barzilai-Borwein', barzilaiBorwein({ first: 1 }), 1, [0, -3, 0, 1.8, 0, 0]],
  ['the rank-one update', OPTIMIZERS['rank-one'], 0.2, [3.2, 0.2, 1.2, -0.3, 0, 0]],
])('%s takes the book’s steps on its test problem', async (_, optimizer, scale, expected) => {
  const steps = await path(optimizer, [1, 4], [4, 1], [scale, scale], expected.length / 2)
  expect(steps.flatMap(({ x }) => x)).toEqual(near(expected))
})

const EIGENVALUES = range(20).map((k) => 1 + (99 * k) / 19)
const START = range(20).map((k) => Math.cos(k * k))
const SCALES = range(20).map((k) => 1 / (1 + k / 10))

test('on a quadratic, all six conjugate-gradient formulas agree, and end in as many steps as unknowns', async () => {
  const usual = await path(conjugateGradients(), EIGENVALUES, START, SCALES, 10)
  for (const conjugacy of Object.keys(CONJUGACIES)) {
    const steps = await path(conjugateGradients(conjugacy), EIGENVALUES, START, SCALES, 20)
    for (const n of range(10)) expect(worstError(steps[n].x, usual[n].x)).toBeLessThan(1e-11)
    expect(Math.hypot(...steps.at(-1).x) / Math.hypot(...START)).toBeLessThan(1e-12)
  }
  const quasiNewton = await path(OPTIMIZERS.lbfgs, EIGENVALUES, START, SCALES, 10)
  expect(worstError(quasiNewton[9].x, usual[9].x)).toBeLessThan(1e-9)
})

test.each([1, 4, 20])('gradient descent meets its worst case, a cost of 1 / (4n + 2), after %d steps', async (n) => {
  const delta = 1 / (2 * n + 1)
  const weight = (x) => POTENTIALS.huber.weight(x, delta)
  const huber = (x) => ({ value: POTENTIALS.huber.value(x, delta), slope: weight(x).times(x), curvature: weight(x) })
  const steps = await path(OPTIMIZERS.gradient, [1], [1], [1], n, huber)
  expect(steps.at(-1).cost).toBeCloseTo(1 / (4 * n + 2), 12)
})

test('each optimiser keeps its published bound, on a problem where the weaker ones would break it', async () => {
  const eigenvalues = range(20).map((k) => 100 * 0.65 ** k)
  const [start, scales] = [range(20).map(() => 1), range(20).map(() => 1 / 100)]
  const radius = 100 * 20
  const costAfter = async (name, n) => (await path(OPTIMIZERS[name], eigenvalues, start, scales, n)).at(-1).cost
  for (const n of [1, 2, 5, 12, 30]) {
    expect(await costAfter('gradient', n)).toBeLessThanOrEqual(radius / (4 * n + 2))
    expect(await costAfter('nesterov', n)).toBeLessThanOrEqual((2 * radius) / n ** 2)
    expect(await costAfter('ogm', n)).toBeLessThanOrEqual(radius / n ** 2)
  }
  const [plain, fast, optimised] = [
    await costAfter('gradient', 30),
    await costAfter('nesterov', 30),
    await costAfter('ogm', 30),
  ]
  expect(fast).toBeLessThan(plain / 3)
  expect(optimised).toBeLessThan(fast)
})

test('the optimised gradient method’s last step gives its exact worst case', async () => {
  // Kim and Fessler: on L x² / 2 the cost after n steps is L R² / (2 θ²), and θ = 2 for n = 1, 2.8422 for n = 2.
  for (const [n, theta] of [
    [1, 2],
    [2, 2.8422],
  ])
    expect((await path(OPTIMIZERS.ogm, [1], [1], [1], n)).at(-1).cost).toBeCloseTo(1 / (2 * theta ** 2), 4)
})

test('steepest descent and conjugate gradients fall at their rates for the condition number', async () => {
  const first = sum(START.map((x, k) => (EIGENVALUES[k] * x * x) / 2))
  const errors = async (name) =>
    (await path(OPTIMIZERS[name], EIGENVALUES, START, range(20).fill(1), 15)).map(({ cost }) => Math.sqrt(cost / first))
  ;(await errors('steepest')).forEach((error, n) => expect(error).toBeLessThanOrEqual((99 / 101) ** (n + 1)))
  ;(await errors('cg')).forEach((error, n) => expect(error).toBeLessThanOrEqual(2 * (9 / 11) ** (n + 1)))
})

test.each(['gradient', 'nesterov', 'ogm', 'rank-one'])(
  '%s recovers from a curvature bound that is too low',
  async (name) => {
    const steps = await path(OPTIMIZERS[name], [1, 4], [4, 1], [1, 1], 60)
    expect(steps.at(-1).cost).toBeLessThan(1e-2)
  },
)

test.each(['gradient', 'steepest', 'bb', 'cg', 'nesterov'])(
  'the name %s leads to the book’s recurrence',
  async (name) => {
    const bound = EIGENVALUES.map((_, k) => 100 + k)
    const gradientAt = (x) => x.map((value, k) => EIGENVALUES[k] * value)
    const descentAt = (x) => gradientAt(x).map((slope, k) => -slope / bound[k])
    const moved = (x, length, d) => x.map((value, k) => value + length * d[k])
    const exact = (x, d) => moved(x, -innerProduct(gradientAt(x), d) / innerProduct(gradientAt(d), d), d)
    const [x0, d0] = [START, descentAt(START)]
    const x1 = name === 'gradient' || name === 'nesterov' ? moved(x0, 1, d0) : exact(x0, d0)
    const [d1, s] = [descentAt(x1), moved(x1, -1, x0)]
    const x2 = moved(x1, 1, d1)
    const t1 = (1 + Math.sqrt(5)) / 2
    const second = {
      gradient: x2,
      steepest: exact(x1, d1),
      bb: moved(x1, sum(s.map((step, k) => bound[k] * step ** 2)) / innerProduct(s, gradientAt(s)), d1),
      cg: exact(x1, moved(d1, innerProduct(gradientAt(x1), d1) / innerProduct(gradientAt(x0), d0), d0)),
      nesterov: moved(x2, (t1 - 1) / (0.5 + Math.sqrt(0.25 + t1 ** 2)), d1),
    }

    const { device, vector } = float64Device()
    const problem = { data: diagonalData(device, vector(EIGENVALUES)), bound: vector(bound) }
    const steps = []
    for await (const { image } of fitSmoothly(device, vector(START), problem, {
      optimizer: name,
      iterations: 3,
      unbounded: true,
    }))
      steps.push(await image.read())
    expect(worstError(steps[1], second[name])).toBeLessThan(1e-10)
  },
)
