import { expect, test } from 'vitest'
import { range, sum } from '../../../core/base/numbers'
import { finished } from '../../../core/data/progress'
import { gpsr, GPSR_FORMS, GPSR_RULES } from '../../../core/solvers/gpsr'
import { debias, gpsrWithContinuation } from '../../../core/solvers/gpsr-stages'
import { innerProduct } from '../../support/arrays'
import { withCosts, worstRise } from '../../support/costs-of'
import { onEachDevice, openDevice } from '../../support/devices'
import { spikeRecovery } from '../../support/spike-recovery'

/** The cost, and by duality a floor under every cost, in float64. */
async function costAndFloor(device, { forward, back, data }, unknowns, weight) {
  const residual = device.addScaled(forward(unknowns), -1, data)
  const [r, y, slope, x] = await Promise.all([residual, data, back(residual), unknowns].map((array) => array.read()))
  const scale = Math.min(weight / Math.max(...slope.map(Math.abs)), 1)
  const cost = innerProduct(r, r) / 2 + weight * sum(x.map(Math.abs))
  return { cost, floor: -(scale ** 2 * innerProduct(r, r)) / 2 - scale * innerProduct(y, r) }
}

test.each(GPSR_FORMS)(
  '%s stops within 40 iterations near the least cost, in far fewer products than shrinkage',
  async (form) => {
    const device = await openDevice('cpu')
    const { problem, emptying, zeros, products, shrinkageProducts } = await spikeRecovery(device)
    const weight = 0.1 * emptying
    products.count = 0
    const { costs } = await withCosts(gpsr(device, problem, zeros(), { weight, form, iterations: 100 }))
    const used = products.count
    const tight = await finished(gpsr(device, problem, zeros(), { weight, form, iterations: 300, tolerance: 1e-6 }))
    const { cost, floor } = await costAndFloor(device, problem, tight, weight)
    expect(cost - floor).toBeLessThan(5e-5)
    expect(costs.length).toBeLessThanOrEqual(40)
    expect(Math.abs(costs.at(-1) / floor - 1)).toBeLessThan(2e-4)
    if (form !== 'bb-nonmonotone') expect(worstRise(costs)).toBeLessThanOrEqual(0)
    expect((await shrinkageProducts(weight, costs.at(-1))) / used).toBeGreaterThan(2.5)
  },
)

test('it finds the spikes, and debiasing cuts the error thirtyfold', async () => {
  const device = await openDevice('cpu')
  const { problem, emptying, zeros, truth, squaredError } = await spikeRecovery(device)
  const options = { weight: 0.1 * emptying, iterations: 200, tolerance: 1e-4, form: 'bb-nonmonotone' } as const
  const found = await finished(gpsr(device, problem, zeros(), options))
  const [values, biased] = [await found.read(), await squaredError(found)]
  const largest = range(4096)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .slice(0, 160)
  expect(largest.filter((at) => truth[at] === 0)).toEqual([])
  expect(biased).toBeGreaterThan(1.5e-3)
  expect(biased).toBeLessThan(3.5e-3)
  expect(await squaredError(await finished(debias(device, problem, found, { maxSteps: 100 })))).toBeLessThan(
    biased / 30,
  )
})

test('from the emptying weight on, the result is exactly 0', async () => {
  const device = await openDevice('cpu')
  const { problem, emptying, zeros } = await spikeRecovery(device, { count: 256 })
  async function nonZero(weight) {
    const found = await finished(gpsr(device, problem, zeros(), { weight, iterations: 50, tolerance: 0 }))
    return (await found.read()).filter((value) => value !== 0).length
  }
  expect([await nonZero(emptying), await nonZero(0.99 * emptying)]).toEqual([0, 1])
})

test('for a tiny weight, continuation takes under a third of the products', async () => {
  const device = await openDevice('cpu')
  const { problem, emptying, zeros, products, squaredError } = await spikeRecovery(device, { count: 1024, noise: 0 })
  const options = { weight: emptying / 1000, iterations: 3000, tolerance: 1e-4, stages: { tolerance: 1e-2 } }
  products.count = 0
  const found = await finished(gpsrWithContinuation(device, problem, zeros(), options))
  const iterations = 1.5 * products.count
  expect(await squaredError(found)).toBeLessThan(1e-5)
  const { costs } = await withCosts(gpsr(device, problem, zeros(), { ...options, iterations }))
  expect(costs.length).toBe(Math.floor(iterations))
})

test.each(GPSR_RULES)('the %s rule stops it early, near the least cost', async (rule) => {
  const device = await openDevice('cpu')
  const { problem, emptying, zeros } = await spikeRecovery(device, { count: 512 })
  const weight = 0.1 * emptying
  const solve = (options) => withCosts(gpsr(device, problem, zeros(), { weight, iterations: 200, ...options }))
  const [{ costs }, tight] = [await solve({ rule, tolerance: 1e-3 }), await solve({ tolerance: 1e-6 })]
  expect(costs.length).toBeLessThan(tight.costs.length)
  expect(costs.at(-1) / tight.costs.at(-1)).toBeLessThan(1.002)
})

onEachDevice((open) => {
  test('with the identity it shrinks the data, and clips them where unknowns cannot be negative', async () => {
    const device = await open()
    const data = device.zeros([1, 4, 1]).write(Float32Array.of(3, -2, 0.5, -0.1))
    const problem = { data, forward: (x) => device.copy(x), back: (x) => device.copy(x) }
    for (const [nonNegative, second] of [
      [false, -1],
      [true, 0],
    ] as const) {
      const found = await finished(
        gpsr(device, problem, device.zeros(data.shape), { weight: 1, iterations: 9, nonNegative }),
      )
      expect([...(await found.read())]).toEqual([2, second, 0, 0])
    }
  })
})
