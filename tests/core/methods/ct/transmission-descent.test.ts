import { expect, test } from 'vitest'
import { mean, range, sum } from '../../../../core/base/numbers'
import { continuedPoisson } from '../../../../core/costs/count-likelihoods'
import { rod } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { rayIndex } from '../../../../core/device/formula/inputs'
import { abs, exp } from '../../../../core/device/formula/value'
import { randomValues, relativeGap } from '../../../support/arrays'
import { matrixColumns } from '../../../support/dense'
import { pairsOfSlice } from '../../../support/dense-penalty'
import { onEachDevice, openDevice } from '../../../support/devices'
import { lowDoseScan } from '../../../support/low-dose'
import { referenceFit } from '../../../support/reference-fit'
import { meanNear, run, scanner, WATER } from '../../../support/scans'
import { BACKGROUND, BLANK, DELTA, transmissionStudy } from '../../../support/transmission-study'
import { voxelCounts } from '../../../support/voxel-counts'

onEachDevice((open) => {
  test('the continued cost and its curvature have their reference values in all three cases', async () => {
    const device = await open()
    const measured = [3, 50, 120]
    const counts = device.zeros([3, 1, 1]).write(Float32Array.from(measured, (y) => y - 5))
    const termsAt = async (line) => {
      const inputs = { line, rays: { counts, blank: device.filled([3, 1, 1], 100), variance: 5 } }
      const arrays = device.mapMany((x) => Object.values(continuedPoisson.at(x.line, x.rays)), inputs)
      return Promise.all(arrays.map(async (array) => [...(await array.read())]))
    }
    const near = (values) => values.map((value) => expect.closeTo(value, 2.7))
    const [values, slopes, curvatures] = await termsAt(-1)
    const uncentred = values.map((value, k) => value + measured[k] * (1 - Math.log(measured[k])))
    expect(uncentred).toEqual(near([188.181, -75.3171, -412.6568]))
    expect(slopes).toEqual(near([-97.1429, -52.381, -95.9226]))
    expect(curvatures).toEqual(near([99.8639, 97.7324, 110.2083]))
    expect((await termsAt(1))[2]).toEqual(near([62.996, 59.6104, 110.2083]))
  })

  test('its parabola lies above the cost everywhere, and one of precomputed curvature does not', async () => {
    const device = await open()
    const [trials, places] = [4000, 61]
    const drawn = (seed, low, high) => {
      const values = randomValues([trials, 1, 1], seed, low, high)
      return device
        .zeros([trials, places, 1])
        .write(new Float32Array(trials * places).map((_, at) => values[Math.floor(at / places)]))
    }
    const inputs = {
      from: drawn(1, -2, 8),
      logBlank: drawn(2, 0, 8),
      scatter: drawn(3, 0, 0.5),
      share: drawn(4, 0, 1.5),
    }
    const below = device.mapMany((x) => {
      const blank = exp(x.logBlank)
      const variance = blank.times(x.scatter)
      const rays = { blank, variance, counts: blank.plus(variance).times(x.share).minus(variance) }
      const line = rayIndex.column().times(0.5).minus(10)
      const [here, there, step] = [
        continuedPoisson.at(x.from, rays),
        continuedPoisson.at(line, rays),
        line.minus(x.from),
      ]
      const rounding = abs(there.value).plus(blank).times(1e-4)
      return [here.curvature, continuedPoisson.usualCurvature(rays)].map((curvature) =>
        here.value
          .plus(step.times(here.slope.plus(curvature.times(step).over(2))))
          .plus(rounding)
          .below(there.value),
      )
    }, inputs)
    const [own, precomputed] = await Promise.all(below.map((array) => array.read()))
    expect(sum(own)).toBe(0)
    expect(
      mean(range(trials).map((k) => Number(precomputed.subarray(k * places, (k + 1) * places).includes(1)))),
    ).toBeGreaterThan(0.2)
  })

  test.each(['steepest', 'cg'])('by %s it reconstructs a volume, and the cost never rises', async (optimizer) => {
    const geometry = scanner({ type: 'cone', columns: 20, rows: 4, pixelSize: [20, 20] })
    const { scan } = await lowDoseScan([rod(0, 0, 80, WATER)], geometry, evenAngles(20), { photons: 2000, sigma: 5 })
    const settings = { optimizer, step: 'surrogate', iterations: 8 }
    const { maps, report } = await run(await open(), scan, { method: 'transmission-descent', settings })
    expect(report.cost).toEqual(report.cost.toSorted((a, b) => b - a))
    expect(report.cost[7]).toBeLessThan(report.cost[0])
    expect(meanNear(maps[0], [0, 0, 0], 40) / WATER).toBeCloseTo(1, 1)
    expect(Math.min(...maps[0].values)).toBe(0)
  })
})

test('both forms reach the minimiser, which clipped is near the constrained one; subsets lead at first and end higher', async () => {
  const { solve, plan, counts, beta } = await transmissionStudy(await openDevice('cpu'), 2 ** 14)
  const columns = await matrixColumns(plan)
  const pairs = pairsOfSlice(32).flatMap((pair) => (pair.weight === 0.5 ? { ...pair, weight: 1 } : []))
  const bright = (y) => (y > BLANK + BACKGROUND ? (y - BACKGROUND) ** 2 / y : 0)
  const slopeOf = (line, ray) => {
    const passed = BLANK * Math.exp(-Math.max(line, 0))
    return passed * (counts[ray] / (passed + BACKGROUND) - 1) + bright(counts[ray]) * Math.min(line, 0)
  }
  const fit = { columns, slopeOf, mostCurvature: () => 1.2 * BLANK, pairs, beta, delta: DELTA, iterations: 600 }
  const [free, constrained] = [-Infinity, 0].map((lowest) => referenceFit({ ...fit, lowest }))

  const [steepest, conjugate, subsets] = [
    await solve('steepest', 600),
    await solve('cg', 170),
    await solve('subsets', 40),
  ]
  const arrival = (steps) => steps.findIndex(({ image }) => relativeGap(image, free) < 1e-3)
  expect(arrival(conjugate)).toBeGreaterThan(0)
  expect(arrival(steepest)).toBeGreaterThan(arrival(conjugate))
  expect(
    relativeGap(
      conjugate.at(-1).image.map((value) => Math.max(value, 0)),
      constrained,
    ),
  ).toBeLessThan(0.03)

  const costOf = (image) => {
    const lines = columns[0].map((_, ray) => sum(columns.map((column, j) => column[ray] * image[j])))
    const misfit = lines.map((line, ray) => {
      const [expected, below] = [BLANK * Math.exp(-Math.max(line, 0)) + BACKGROUND, Math.min(line, 0)]
      return expected - counts[ray] * Math.log(expected) + below * (slopeOf(0, ray) + (bright(counts[ray]) * below) / 2)
    })
    const huber = (t) => (t < DELTA ? (t * t) / 2 : DELTA * (t - DELTA / 2))
    return sum(misfit) + beta * sum(pairs.map(({ j, k }) => huber(Math.abs(image[j] - image[k]))))
  }
  for (const steps of [steepest, conjugate]) {
    const costs = steps.slice(0, 12).map(({ image }) => costOf(image))
    expect(costs).toEqual(costs.toSorted((a, b) => b - a))
  }
  expect(costOf(subsets[0].image)).toBeLessThan(costOf(steepest[0].image))
  expect(costOf(subsets.at(-1).image)).toBeGreaterThan(costOf(steepest.at(-1).image))
})

test('a known background is taken out of the image, and large negative values are reported', async () => {
  const device = await openDevice('cpu')
  const geometry = scanner({ columns: 40, pixelSize: [10, 10] })
  const { scan, views } = await lowDoseScan([rod(0, 0, 80, WATER)], geometry, evenAngles(40), {
    photons: 5000,
    sigma: 0,
  })
  for (const view of views) view.forEach((count, at) => (view[at] = count + 150))
  const reconstructed = (settings) => run(device, scan, { method: 'transmission-descent', settings })
  const centre = async (settings) => meanNear((await reconstructed(settings)).maps[0], [0, 0], 35) / WATER
  expect(await centre({})).toBeLessThan(0.85)
  expect(await centre({ background: 150 })).toBeCloseTo(1, 1.3)
  expect((await reconstructed({ strength: 0 })).report.warnings.join()).toMatch(/Negative values, down to \d+%/)
  await expect(reconstructed({ background: 6000 })).rejects.toThrow(/less than the open beam of 5000/)
})

test('the method minimises the continued cost with no constraint, and clips only at the end', async () => {
  const photons = 20
  const truth = range(16).map((at) => (at === 5 || at === 6 ? 0.02 : 0))
  const { imageBy, minimiser } = await voxelCounts(truth, { photons, sigma: 0 })
  const plain = (line, y) => photons * Math.exp(-line) + y * line
  const continued = (line, y) =>
    line >= 0 ? plain(line, y) : photons + (y - photons) * line + (y > photons ? (y * line ** 2) / 2 : 0)
  const clipped = (cost, lowest) => minimiser(cost, lowest).map((value) => Math.max(value, 0))
  const expected = clipped(continued, -Infinity)
  for (const other of [clipped(plain, -Infinity), clipped(continued, 0)])
    expect(relativeGap(other, expected)).toBeGreaterThan(1e-3)
  const image = await imageBy(await openDevice('cpu'), 'transmission-descent', { iterations: 100 })
  expect(relativeGap(image, expected)).toBeLessThan(2e-4)
})

test('a surrogate step ends at the foot of the paper’s parabola', async () => {
  const [device, photons] = [await openDevice('cpu'), 50]
  const { counts, project, imageBy } = await voxelCounts([0.02, 0.03, 0.015, 0.025], { photons, sigma: 0 })
  const linesAfter = async (iterations) =>
    project(await imageBy(device, 'transmission-descent', { optimizer: 'steepest', step: 'surrogate', iterations }))
  const [from, to] = [await linesAfter(1), await linesAfter(2)]
  const curvature = (line, y) => (y > photons ? y : line > 0 ? (-photons * Math.expm1(-line)) / line : photons)
  const fall = sum(from.map((line, ray) => (photons * Math.exp(-line) - counts[ray]) * (to[ray] - line)))
  const rise = sum(from.map((line, ray) => curvature(line, counts[ray]) * (to[ray] - line) ** 2))
  expect(fall / rise).toBeCloseTo(1, 2)
})
