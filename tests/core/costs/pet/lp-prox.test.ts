import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { LpProx, ROOT_FINDERS } from '../../../../core/costs/pet/lp-prox'
import { onEachDevice, openDevice } from '../../../support/devices'
import { spikeStudy } from '../../../support/emission/spikes'

async function shrunk(device, values: number[], p: number, weight = 1, finder = ROOT_FINDERS.newton) {
  const point = device.zeros([1, 1, values.length]).write(Float32Array.from(values))
  return await (await new LpProx(device, { p, weight, finder }).apply(point, 1)).read()
}

const ROOTS = [
  [1.6, 1.1295447989],
  [2, 1.6053779405],
  [5, 4.7710919255],
  [11, 10.8481931743],
]

onEachDevice((open) => {
  test('thresholds and roots are the cards’', async () => {
    const device = await open()
    for (const [p, threshold, atTwo] of [
      [0, 1.414213562, 2],
      [0.05, 1.42636796, 1.9737920117],
      [0.5, 1.5, 1.6053779405],
      [0.74, 1.442025797],
    ]) {
      const [negative, below, above, two] = await shrunk(device, [-3, threshold - 1e-4, threshold + 1e-4, 2], p)
      expect([negative, below]).toEqual([0, 0])
      expect(above).toBeCloseTo((2 - 2 * p) ** (1 / (2 - p)), 3)
      if (atTwo) expect(two).toBeCloseTo(atTwo, 4)
    }
    expect([...(await shrunk(device, [2, 0.5], 1))]).toEqual([1, 0])
  })
})

test('the root finders need no more steps than the card counts, and Newton’s needs fewer', async () => {
  const device = await openDevice('cpu')
  const counts = { 'fixed-point': [12, 9, 5, 4], newton: [3, 3, 2, 2], 'newton-after-fixed-point': [3, 2, 2, 1] }
  const miss = async (name, steps, at) =>
    Math.abs((await shrunk(device, [ROOTS[at][0]], 0.5, 1, { ...ROOT_FINDERS[name], steps }))[0] / ROOTS[at][1] - 1)
  for (const [name, steps] of Object.entries(counts)) {
    for (const at of range(4)) expect(await miss(name, steps[at], at)).toBeLessThan(3e-7)
  }
  expect(await miss('fixed-point', 3, 0)).toBeGreaterThan(1e-3)
  expect((await shrunk(device, [11], 0.5, 1, { ...ROOT_FINDERS['newton-first-order'], steps: 0 }))[0]).toBeCloseTo(
    13.67,
    2,
  )
  expect((await shrunk(device, [11], 0.5, 1, { ...ROOT_FINDERS['newton-second-order'], steps: 0 }))[0]).toBeCloseTo(
    6.39,
    2,
  )
})

test('for any p and weight, every root finder gives the least cost on a fine grid', async () => {
  const device = await openDevice('cpu')
  const random = seededRandom(3)
  for (const p of [0.01, 0.99, ...range(6).map(() => random())]) {
    const weight = 10 ** (6 * random() - 3)
    const values = range(12).map((at) =>
      Math.fround(weight ** (1 / (2 - p)) * (at ? 10 ** (1.5 * random() - 0.3) : 1e4)),
    )
    const cost = (f, s) => (f - s) ** 2 / 2 + weight * f ** p
    const least = values.map((s) => Math.min(...range(5001).map((step) => cost((s * step) / 5000, s))))
    for (const finder of Object.values(ROOT_FINDERS)) {
      ;(await shrunk(device, values, p, weight, finder)).forEach((f, at) => {
        const s = values[at]
        expect(cost(f, s)).toBeLessThanOrEqual(least[at] * (1 + 1e-5))
        if (f > 0) expect(Math.abs(f - s + weight * p * f ** (p - 1)) / s).toBeLessThan(2e-6)
      })
    }
  }
})

test('lp finds exactly the spikes, where l1 leaves false ones, and sooner from an l1 start', async () => {
  const solve = await spikeStudy(await openDevice('cpu'), 100_000)
  const l1 = await solve(1, 0.01)
  const [warm, cold] = [await solve(0.05, 10, l1.image), await solve(0.05, 10)]
  expect(l1.false).toBeGreaterThanOrEqual(5)
  for (const lp of [warm, cold]) {
    expect([lp.found, lp.false]).toEqual([1500, 0])
    expect(lp.error).toBeLessThan(l1.error + 0.1)
  }
  expect(Math.abs(warm.error - cold.error)).toBeLessThan(0.1)
  expect(warm.costs.length).toBeLessThan(cold.costs.length)
})

test('with strict descent the cost is finite and never rises, however small p is', async () => {
  const solve = await spikeStudy(await openDevice('cpu'), 2000)
  for (const p of [0.5, 0.02, 0]) {
    const { costs } = await solve(p, 3, undefined, { iterations: 30 })
    expect(costs.length).toBeGreaterThan(5)
    costs.forEach((cost, at) => expect(cost).toBeLessThanOrEqual(costs[at - 1] ?? 1e6))
  }
})
