import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { Wavelet } from '../../../../core/costs/operators/wavelet'
import { finished } from '../../../../core/data/progress'
import { findPetMethod } from '../../../../core/methods/pet'
import { admmEm } from '../../../../core/methods/pet/admm-em'
import { WEIGHTS } from '../../../../core/methods/pet/default-weights'
import type { EmissionMethod } from '../../../../core/methods/pet/method'
import { pnpg } from '../../../../core/methods/pet/pnpg'
import { positiveStart, warmStart } from '../../../../core/methods/pet/warm-start'
import { innerProduct } from '../../../support/arrays'
import { openDevice } from '../../../support/devices'
import { flatEmission } from '../../../support/emission/flat-scan'
import {
  allAtLeast,
  differenceRows,
  minimiser,
  poissonTerms,
  size,
  square,
  valueOf,
} from '../../../support/emission/minimiser'
import { TORSO } from '../../../support/emission/pictures'

const PAIRS = [...differenceRows(8, 1, 0), ...differenceRows(8, 0, 1)]

async function small() {
  const device = await openDevice('cpu')
  const scan = await flatEmission(device, { activity: TORSO, edge: 8, views: 12, trues: 3000, randoms: 100 })
  const rows = await scan.rows()
  const likelihood = poissonTerms(rows, scan.counts, scan.background)
  return { scan, rows, likelihood, start: await finished(warmStart(scan.problem)) }
}

const leastOf = (terms) => valueOf(terms, minimiser([...terms, ...allAtLeast(64)], new Array(64).fill(1)))

const differences = (x, at) => [at % 8 < 7 ? x[at + 1] - x[at] : 0, at < 56 ? x[at + 8] - x[at] : 0]

/** The weighted penalties of an image `x`, where `noise` is that of a voxel's gradient. */
const PENALTIES = {
  tv: (x, noise) => WEIGHTS.tv * noise * sum(range(64).map((at) => Math.hypot(...differences(x, at)))),
  anisotropic: (x, noise) =>
    WEIGHTS['anisotropic-tv'] * noise * sum(PAIRS.map((row) => Math.abs(innerProduct(row, x)))),
  async wavelet(x, noise, { device, grid }) {
    const coefficients = await new Wavelet(device, grid, 'haar', 2).analyse(device.zeros([8, 8, 1]).write(x)).read()
    return WEIGHTS.wavelet * noise * sum(coefficients.map(Math.abs))
  },
  l1: (x, noise) => WEIGHTS.l1 * noise * sum(x),
  root: (x, noise) => Math.sqrt(WEIGHTS.l1 * WEIGHTS.lp * noise) * sum(x.map(Math.sqrt)),
  lange(x, noise) {
    const knee = 0.1 / noise
    const potential = (t) => Math.abs(t) - knee * Math.log1p(Math.abs(t) / knee)
    const over = (rows) => sum(rows.map((row) => potential(innerProduct(row, x))))
    const diagonals = [...differenceRows(8, 1, 1), ...differenceRows(8, 1, -1)]
    return WEIGHTS.lange * noise * (over(PAIRS) / 2 + over(diagonals) / 4)
  },
}

test.each([
  ['pnpg', {}, 'tv'],
  ['pnpg', { penalty: 'anisotropic-tv' }, 'anisotropic'],
  ['pnpg', { penalty: 'wavelet', wavelet: 'haar', levels: 2 }, 'wavelet'],
  ['spiral', {}, 'anisotropic'],
  ['spiral', { penalty: 'wavelet', wavelet: 'haar', levels: 2 }, 'wavelet'],
  ['spiral', { penalty: 'l1' }, 'l1'],
  ['spiral', { penalty: 'lp', p: 0.5 }, 'root'],
  ['interior-point', {}, 'lange'],
])('the cost of %s %j is the Poisson cost plus the %s penalty', async (name, settings, penalty) => {
  const { scan, likelihood, start } = await small()
  const method = findPetMethod(name) as EmissionMethod
  const { image, costs } = await scan.run(method, { ...settings, strength: 0.7, iterations: 4 })
  const expected = valueOf(likelihood, image) + 0.7 * (await PENALTIES[penalty](image, start.slopeNoise, scan))
  expect(costs.at(-1) / expected).toBeCloseTo(1, 4)
})

test('admm-em weighs bins by the start’s variances, and greedy gets nearer the least cost in as many iterations', async () => {
  const { scan, rows, start } = await small()
  const first = await (await positiveStart(scan.problem, start, 1, 1e-3)).read()
  const variances = rows.map((row, bin) =>
    Math.max(innerProduct(row, first) + scan.background[bin], start.meanCounts / 10),
  )
  const terms = [
    ...rows.map((row, bin) => square(row, scan.background[bin] - scan.counts[bin], 1 / variances[bin])),
    ...PAIRS.map((row) => size(row, 2 * WEIGHTS['anisotropic-tv'] * start.slopeNoise)),
  ]
  const least = leastOf(terms)
  const excesses = []
  for (const variant of ['simplified', 'greedy']) {
    const { image, costs } = await scan.run(admmEm, { variant, iterations: 15 })
    expect(costs.at(-1) / valueOf(terms, image)).toBeCloseTo(1, 4)
    excesses.push(valueOf(terms, image) - least)
  }
  expect(excesses[1]).toBeLessThan(excesses[0] / 2)
})

test('momentum brings pnpg to the least cost in a few iterations', async () => {
  const { scan, likelihood, start } = await small()
  const weight = 0.2 * WEIGHTS['anisotropic-tv'] * start.slopeNoise
  const least = leastOf([...likelihood, ...PAIRS.map((row) => size(row, weight))])
  const { costs } = await scan.run(pnpg, { penalty: 'anisotropic-tv', strength: 0.2, iterations: 40 })
  expect((costs.at(-1) - least) / (costs[0] - least)).toBeLessThan(1e-3)
})

test('pnpg first lengthens its step after one iteration if eager, and after four or more if patient', async () => {
  const { scan } = await small()
  const costsOf = async (stepGrowth) => (await scan.run(pnpg, { stepGrowth, iterations: 15 })).costs
  const never = await costsOf('never')
  const firstChange = (costs) => costs.findIndex((cost, at) => cost !== never[at])
  expect(firstChange(await costsOf('eager'))).toBe(1)
  expect(firstChange(await costsOf('patient'))).toBeGreaterThanOrEqual(4)
})

test('pnpg’s upper bound is that of the chosen penalty', async () => {
  const { scan } = await small()
  const bounds = []
  for (const penalty of ['tv', 'anisotropic-tv']) {
    await scan.run(pnpg, { penalty, strength: 1000 })
    bounds.push(WEIGHTS[penalty] * Number(/([\d.]+) times/.exec(scan.warnings.at(-1))[1]))
  }
  // A pair's length lies between its larger part and √2 times that.
  expect(bounds[0] / bounds[1]).toBeGreaterThan(1.05)
  expect(bounds[0] / bounds[1]).toBeLessThan(Math.SQRT2)
})
