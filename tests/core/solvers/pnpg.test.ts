import { expect, test } from 'vitest'
import { range, sum } from '../../../core/base/numbers'
import { TotalVariationProx } from '../../../core/costs/total-variation-prox'
import { finished } from '../../../core/data/progress'
import { pnpg } from '../../../core/solvers/pnpg'
import { worstError } from '../../support/arrays'
import { worstRise } from '../../support/costs-of'
import { matrixColumns } from '../../support/dense'
import { onEachDevice, openDevice } from '../../support/devices'
import { distanceCost } from '../../support/distance-cost'
import { emission, WEIGHT } from '../../support/hot-spot'
import { unitGrid } from '../../support/scans'

/** The shared `innerProduct` sees every kind of array, which makes it ten times slower. */
function dot(a: Float64Array, b: Float64Array) {
  let total = 0
  for (let at = 0; at < a.length; at++) total += a[at] * b[at]
  return total
}

/** The least cost by Chambolle and Pock's method in float64, with diagonal steps. */
function leastCost(matrix, counts, background, edge) {
  const columns = matrix.map((column) => Float64Array.from(column))
  const rows = range(counts.length).map((ray) => Float64Array.from(columns, (column) => column[ray]))
  const differences = (x, at) => [
    at % edge < edge - 1 ? x[at + 1] - x[at] : 0,
    at + edge < x.length ? x[at + edge] - x[at] : 0,
  ]
  let image = new Float64Array(edge * edge).fill(5)
  let ahead = image
  const [z, p] = [new Float64Array(counts.length), range(image.length).map(() => [0, 0])]
  const [sigmas, taus] = [rows.map((row) => 0.1 / sum(row)), columns.map((column) => 10 / (sum(column) + 4))]
  for (let pass = 0; pass < 16000; pass++) {
    rows.forEach((row, ray) => {
      const v = z[ray] + sigmas[ray] * (dot(row, ahead) + background)
      z[ray] = (v + 1 - Math.sqrt((v - 1) ** 2 + 4 * sigmas[ray] * counts[ray])) / 2
    })
    p.forEach((pair, at) => {
      const moved = differences(ahead, at).map((step, axis) => pair[axis] + 0.05 * step)
      p[at] = moved.map((part) => part / Math.max(Math.hypot(...moved) / WEIGHT, 1))
    })
    const pull = (at) => (at % edge ? p[at - 1][0] : 0) + (p[at - edge]?.[1] ?? 0) - p[at][0] - p[at][1]
    const next = image.map((value, at) => Math.max(value - taus[at] * (dot(columns[at], z) + pull(at)), 0))
    ;[ahead, image] = [next.map((value, at) => 2 * value - image[at]), next]
  }
  const deviance = rows
    .map((row) => dot(row, image) + background)
    .map((mean, ray) => mean - counts[ray] + (counts[ray] && counts[ray] * Math.log(counts[ray] / mean)))
  return sum(deviance) + WEIGHT * sum(range(image.length).map((at) => Math.hypot(...differences(image, at))))
}

onEachDevice((open) => {
  test('with no background and empty bins, the cost never rises and the image stays finite and non-negative', async () => {
    const { counts, solve } = await emission(await open(), 12, 0)
    const { costs, image } = await solve(1, { iterations: 25 })
    expect(counts).toContain(0)
    costs.slice(1).forEach((cost, i) => expect(cost).toBeLessThanOrEqual(costs[i]))
    expect(costs.at(-1)).toBeLessThan(costs[0] / 2)
    expect(image.every((value) => value >= 0 && value < 100)).toBe(true)
  })

  test('with the identity, a square cost and no penalty it clips the data at zero', async () => {
    const device = await open()
    const cost = distanceCost(device, [3, -2, 0.5, -0.1])
    const prox = new TotalVariationProx(device, unitGrid(4), { weight: 0 })
    const image = await (
      await finished(pnpg(device, device.filled([1, 4, 1], 1), { cost, prox, iterations: 50 }))
    ).read()
    ;[3, 0, 0.5, 0].forEach((expected, at) => expect(image[at]).toBeCloseTo(expected, 3))
  })
})

test('both inner stopping rules reach the least cost', async () => {
  const { projector, counts, solve } = await emission(await openDevice('cpu'), 16, 8)
  const least = leastCost(await matrixColumns(projector.plan), counts, 8, 16)
  for (const innerStop of ['change', 'gap']) {
    expect(Math.abs((await solve(5, { iterations: 300, innerStop })).costs.at(-1) / least - 1)).toBeLessThan(1e-5)
  }
})

test('letting the step grow pays, from a start that is far too low', async () => {
  const { solve } = await emission(await openDevice('cpu'), 16, 1)
  const [growing, shrinking] = [
    await solve(1e-3, { iterations: 200 }),
    await solve(1e-3, { iterations: 200, patience: Infinity }),
  ]
  expect(shrinking.costs.at(-1) / growing.costs.at(-1)).toBeGreaterThan(1.001)
})

test('without restarts the cost keeps under the paper’s bound, which falls as the square of the steps taken', async () => {
  const device = await openDevice('cpu')
  const { projector, cost, grid, solve } = await emission(device, 12, 8)
  const best = await solve(5, { iterations: 200 })
  const distance = sum(best.image.map((value) => (value - 5) ** 2))
  using tight = new TotalVariationProx(device, grid, { weight: WEIGHT, maxSteps: 200 })
  let step
  const prox = {
    constraint: tight.constraint,
    value: (image) => tight.value(image),
    apply: (point, tried) => tight.apply(point, (step = tried), { gap: 1e-6 }),
  }
  const options = { cost, prox, iterations: 40, restarts: false }
  const shares = []
  let roots = 0
  for await (const { done, cost: value } of pnpg(device, device.filled(projector.volumeShape, 5), options)) {
    roots += (done === 1 ? 2 : 1) * Math.sqrt(step)
    shares.push((value - best.costs.at(-1)) / ((4 * distance) / (2 * roots ** 2)))
  }
  expect(shares).toHaveLength(40)
  expect(Math.max(...shares)).toBeLessThanOrEqual(1)
  expect(Math.max(...shares)).toBeGreaterThan(0.1)
})

test('on a quadratic its iterates are those of the paper’s momentum, as the step shrinks and grows', async () => {
  const device = await openDevice('cpu')
  const curvatures = [1, 0.2, 0.03, 0.004]
  const scales = device.zeros([1, 4, 1]).write(Float32Array.from(curvatures))
  const cost = {
    project: (image) => device.copy(image),
    value: (image) => device.sum((x) => x.image.squared().times(x.scales).over(2), { image, scales }),
    gradient: (image) => device.map((x) => x.image.times(x.scales), { image, scales }),
  }
  const steps = []
  let tried
  const prox = {
    constraint: (value) => value,
    value: async () => 0,
    async apply(point, step) {
      tried = step
      return device.copy(point)
    },
  }
  const options = { cost, prox, iterations: 30, restarts: false, patience: 1 }
  let previous = [1, 1, 1, 1]
  let current = previous
  let theta = 1
  for await (const { image } of pnpg(device, device.filled(scales.shape, 1), options)) {
    const nextTheta = steps.length ? 0.5 + Math.sqrt(0.25 + (steps.at(-1) / tried) * theta ** 2) : 1
    const extrapolated = current.map((x, at) => x + ((theta - 1) / nextTheta) * (x - previous[at]))
    previous = current
    current = extrapolated.map((x, at) => x - tried * curvatures[at] * x)
    theta = nextTheta
    steps.push(tried)
    expect(worstError(await image.read(), current)).toBeLessThan(1e-4)
  }
  expect(new Set(steps.slice(1).map((step, at) => Math.sign(step - steps[at])))).toEqual(new Set([-1, 0, 1]))
})

test('where momentum overshoots, restarts keep the cost falling', async () => {
  const { solve } = await emission(await openDevice('cpu'), 12, 8)
  const riseWith = async (options) => worstRise((await solve(5, { iterations: 80, ...options })).costs)
  expect(await riseWith({ restarts: false })).toBeGreaterThan(0)
  expect(await riseWith({})).toBeLessThanOrEqual(0)
})
