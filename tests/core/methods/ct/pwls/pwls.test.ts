import { expect, test } from 'vitest'
import { range } from '../../../../../core/base/numbers'
import { neighbourPairs, POTENTIALS, Roughness } from '../../../../../core/costs/roughness'
import { orderedSubsets } from '../../../../../core/costs/subsets'
import { weightedSubsets } from '../../../../../core/costs/weighted-data'
import { rod } from '../../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../../core/data/phantoms/simulate'
import { volumeShape } from '../../../../../core/device/device'
import { weightedLeastSquares } from '../../../../../core/solvers/weighted-least-squares'
import { innerProduct, relativeGap } from '../../../../support/arrays'
import { matrixColumns } from '../../../../support/dense'
import { onEachDevice, openDevice } from '../../../../support/devices'
import { deviationNear, ellipsoidScan, meanNear, problemOf, run, scanner, WATER } from '../../../../support/scans'
import { THORAX } from '../../../../support/thorax'

/** Coordinate descent in float64 with a bisection on each voxel's slope: it shares no code with the solver. */
function referenceMinimiser(columns, data, weights, edge, beta, slopeOf) {
  const image = new Float64Array(edge * edge)
  const residual = Float64Array.from(data, (value: number) => -value)
  const weighted = columns.map((column) => column.map((value, ray) => value * weights[ray]))
  for (let sweep = 0; sweep < 300; sweep++) {
    columns.forEach((column, j) => {
      const [gradient, curvature] = [innerProduct(weighted[j], residual), innerProduct(weighted[j], column)]
      const neighbours = [-1, 0, 1]
        .flatMap((dy) => [-1, 0, 1].map((dx) => [(j % edge) + dx, Math.floor(j / edge) + dy, dx * dx + dy * dy]))
        .filter(([x, y, square]) => square > 0 && Math.min(x, y) >= 0 && Math.max(x, y) < edge)
      let [low, high] = [0, 1]
      for (let halving = 0; halving < 36; halving++) {
        const value = (low + high) / 2
        let slope = gradient + curvature * (value - image[j])
        for (const [x, y, square] of neighbours) slope += (beta * slopeOf(value - image[y * edge + x])) / (2 * square)
        if (slope > 0) high = value
        else low = value
      }
      column.forEach((value, ray) => (residual[ray] += value * (low - image[j])))
      image[j] = low
    })
  }
  return image
}

onEachDevice((open) => {
  const delta = 0.001
  test.each([
    ['huber', (t) => Math.min(Math.max(t, -delta), delta)],
    ['quadratic', (t) => t],
  ])('with one subset and a %s penalty, the cost never rises and the limit is the minimiser', async (name, slopeOf) => {
    const [device, beta] = [await open(), 2e6]
    const scan = ellipsoidScan(THORAX, scanner({ columns: 24, pixelSize: [17, 17] }), evenAngles(30), 1e4)
    const problem = problemOf(device, scan, { size: [16, 16, 1], voxel: [13, 13, 1], centre: [0, 0, 0] })
    const subsets = await weightedSubsets(
      problem,
      scan.channels[0],
      orderedSubsets(problem, scan.channels[0].angles, 1),
    )
    const penalty = { roughness: new Roughness(neighbourPairs(problem.grid), POTENTIALS[name]), beta, delta }
    const iterations = 1000
    const costs = []
    let image
    for await (const step of weightedLeastSquares(problem, device.zeros(volumeShape(problem.grid)), {
      subsets,
      penalty,
      iterations,
    })) {
      costs.push(step.cost)
      if (step.done === iterations) image = await step.image.read()
    }
    for (const i of range(iterations - 1)) expect(costs[i + 1]).toBeLessThanOrEqual(costs[i] * (1 + 1e-5))

    const [{ projector, data, weights }] = subsets
    const expected = referenceMinimiser(
      await matrixColumns(projector.plan),
      await data.read(),
      await weights.read(),
      16,
      beta,
      slopeOf,
    )
    expect(relativeGap(image, expected)).toBeLessThan(1e-3)
  })
})

/** The 10 to 90% width of the spine's edge, from the mean of thin rings around it. */
function edgeWidth(image) {
  const rings = range(24).map((i) => [8 + i / 2, meanNear(image, [0, 48], 8.4 + i / 2, 7.6 + i / 2)])
  const [inside, outside] = [rings[0][1], rings.at(-1)[1]]
  const crossing = (share) => {
    const value = outside + share * (inside - outside)
    const after = rings.findIndex(([, mean]) => mean < value)
    return rings[after][0] - (0.5 * (value - rings[after][1])) / (rings[after - 1][1] - rings[after][1])
  }
  return crossing(0.1) - crossing(0.9)
}

test.each([1e4, 1e5, 1e6])(
  'at %d photons, 5 iterations of 10 subsets halve the noise of FBP with edges as sharp',
  async (photons) => {
    const device = await openDevice('cpu')
    const scan = ellipsoidScan(THORAX, scanner(), evenAngles(250), photons)
    const [plain] = (await run(device, scan, { method: 'fbp' })).maps
    const [quiet] = (await run(device, scan, { method: 'pwls', settings: { iterations: 5, subsets: 10 } })).maps
    expect(deviationNear(quiet, [0, -10], 16)).toBeLessThan(0.5 * deviationNear(plain, [0, -10], 16))
    expect(edgeWidth(quiet)).toBeLessThan(1.1 * edgeWidth(plain))
  },
)

test('the default strength does not depend on the unit of length or the scale of the counts', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan(THORAX, scanner(), evenAngles(120), 1e5)
  const [channel] = scan.channels
  const shrunk = {
    ...scan,
    geometry: scanner({ sourceToAxis: 5.7, sourceToDetector: 10.4, pixelSize: [0.03, 0.03] }),
    channels: [{ ...channel, counts: async (view) => (await channel.counts(view)).map((count) => count / 1e5) }],
  }
  const [[large], [small]] = [
    (await run(device, scan, { method: 'pwls' })).maps,
    (await run(device, shrunk, { method: 'pwls' })).maps,
  ]
  expect(Math.max(...large.values.map((value, at) => Math.abs(value - small.values[at] / 100))) / WATER).toBeLessThan(
    2e-3,
  )
})

test('the measured noise is that of the FBP image', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan([rod(0, 0, 80, WATER)], scanner(), evenAngles(180), 1e4)
  const [plain] = (await run(device, scan, { method: 'fbp' })).maps
  const { report } = await run(device, scan, { method: 'pwls', settings: { iterations: 1 } })
  expect(report.settings.noise / deviationNear(plain, [0, 0], 72)).toBeCloseTo(1, 0.6)
})

test('thin walls do not pass for noise', async () => {
  const scan = ellipsoidScan([rod(0, 0, 70, WATER), rod(0, 0, 64, -WATER)], scanner(), evenAngles(360), 1e6)
  const { report } = await run(await openDevice('cpu'), scan, { method: 'pwls', settings: { iterations: 1 } })
  expect(report.settings.noise / WATER).toBeLessThan(0.02)
})
