import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { countedSubsets } from '../../../../core/costs/counted-data'
import { orderedSubsets } from '../../../../core/costs/subsets'
import { ballOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { HardenedRays } from '../../../../core/methods/ct/blind-poly/hardened-rays'
import { curveAt, HardeningCurve } from '../../../../core/methods/ct/blind-poly/hardening-curve'
import { BLIND_SPLINES, LinearSplineBasis } from '../../../../core/methods/ct/blind-poly/linear-spline-basis'
import { PathHistogram, spectrumCost } from '../../../../core/methods/ct/blind-poly/spectrum-fit'
import { attenuation } from '../../../../core/physics/attenuation'
import { innerProduct } from '../../../support/arrays'
import { CASTINGS, castingCupping, openCasting } from '../../../support/castings'
import { cupping } from '../../../support/cupping'
import { matrixColumns } from '../../../support/dense'
import { onEachDevice, openDevice } from '../../../support/devices'
import { ironDisc } from '../../../support/iron-disc'
import { meanNear, problemOf, run, scanner } from '../../../support/scans'
import { testWithData } from '../../../support/test-with-data'

const BASIS = new LinearSplineBasis(BLIND_SPLINES)
const HEIGHTS = Float64Array.from(range(30), (spline) =>
  spline > 8 && spline < 24 ? Math.exp(-(((spline - 14) / 4) ** 2)) : 0,
)
const transmitted = (path, heights = HEIGHTS) => innerProduct(BASIS.transforms(path).values, heights)

/** The midpoint rule on the piecewise linear spectrum. */
function byQuadrature(path) {
  const heights = [0, ...HEIGHTS, 0]
  return sum(
    range(31).flatMap((knot) => {
      const width = BASIS.knots[knot + 1] - BASIS.knots[knot]
      return range(500)
        .map((step) => (step + 0.5) / 500)
        .map(
          (t) =>
            (((1 - t) * heights[knot] + t * heights[knot + 1]) *
              Math.exp(-path * (BASIS.knots[knot] + t * width)) *
              width) /
            500,
        )
    }),
  )
}

test('the middle hat has the transforms that the closed form gives', () => {
  expect(BASIS.transforms(0).values[15]).toBeCloseTo(0.2322986, 7)
  expect(BASIS.transforms(1).values[15]).toBeCloseTo(0.0843328, 7)
})

test('shifting the spectrum and scaling the image predict the same data', () => {
  const { heights, imageFactor } = BASIS.shiftedUp(HEIGHTS)
  expect(heights.at(-1)).toBeGreaterThan(0)
  for (const path of [0, 0.3, 4])
    expect(transmitted(imageFactor * path, heights) / transmitted(path)).toBeCloseTo(1, 11)
})

test('the spectrum’s gradient matches finite differences', () => {
  const rays = new PathHistogram().add([0, 0.4, 1.5, 3], [900, 700, 200, 80], [1000, 1000, 1000, 1000])
  const moved = (spline, step) =>
    spectrumCost(
      BASIS,
      rays,
      HEIGHTS.map((height, j) => height + (j === spline ? step : 0)),
    ).value
  for (const spline of [3, 15, 22])
    expect(
      spectrumCost(BASIS, rays, HEIGHTS).gradient[spline] / ((moved(spline, 1e-6) - moved(spline, -1e-6)) / 2e-6),
    ).toBeCloseTo(1, 5)
})

onEachDevice((open) => {
  test('the kernel’s curve matches quadrature, on the thinnest paths too', async () => {
    const [device, paths] = [await open(), [0, 1e-4, 1e-2, 0.1, 1, 10]]
    const inputs = {
      cubics: device.table(new HardeningCurve(BASIS, HEIGHTS).cubics()),
      paths: device.zeros([1, 1, 6]).write(Float32Array.from(paths)),
    }
    const integrals = await device.map((x) => curveAt(x.cubics, x.paths).integral, inputs).read()
    paths.forEach((path, at) => expect(Math.abs(Math.exp(-integrals[at]) / byQuadrature(path) - 1)).toBeLessThan(1e-5))
  })

  test('the image’s gradient matches finite differences', async () => {
    const [device, { scan, truth }] = [await open(), ironDisc(8, 10)]
    const problem = problemOf(device, scan, truth.grid)
    const [data] = await countedSubsets(problem, scan.channels[0], orderedSubsets(problem, scan.channels[0].angles, 1))
    const [columns, counts] = [await matrixColumns(data.projector.plan), await data.counts.read()]
    const rays = new HardenedRays(device, data, new HardeningCurve(BASIS, HEIGHTS))
    const image = truth.values.map((value) => 0.2 * value + 0.01)
    const gradient = await rays.gradient(rays.project(device.zeros([8, 8, 1]).write(image))).read()
    const moved = (at, step) =>
      sum(
        range(counts.length)
          .map(
            (ray) =>
              2 ** 16 * transmitted(sum(columns.map((column, j) => column[ray] * (image[j] + (j === at ? step : 0))))),
          )
          .map((mean, ray) => mean - counts[ray] * Math.log(mean)),
      )
    for (const at of [9, 27, 44]) expect(gradient[at] / ((moved(at, 1e-6) - moved(at, -1e-6)) / 2e-6)).toBeCloseTo(1, 3)
  })

  test('the cost never rises, and no voxel is negative', async () => {
    const { scan, recipe } = ironDisc(24, 30)
    const { maps, report } = await run(await open(), scan, {
      ...recipe,
      method: 'blind-poly',
      settings: { iterations: 8 },
    })
    report.cost.slice(1).forEach((cost, i) => expect(cost).toBeLessThanOrEqual(report.cost[i] * (1 + 1e-6)))
    expect(report.cost.at(-1)).toBeLessThan(report.cost[0])
    expect(Math.min(...maps[0].values)).toBe(0)
    expect(report.warnings.join()).toMatch(/only relative/)
  })
})

test.each([{}, { momentum: false }, { start: 'uncorrected', iterations: 1200 }, { material: 'Fe' }])(
  'with %j the iron disc’s error is under 0.5%, and a fifth of the uncorrected',
  async (settings) => {
    const [device, { scan, recipe, errorOf }] = [await openDevice('cpu'), ironDisc(32, 40)]
    const uncorrected = errorOf((await run(device, scan, { ...recipe, method: 'sirt' })).maps[0])
    const [image] = (await run(device, scan, { ...recipe, method: 'blind-poly', settings })).maps
    expect(errorOf(image)).toBeLessThan(Math.min(0.5, uncorrected / 5))
    if (settings.material)
      expect(
        meanNear(image, [0, 0.55 * image.grid.voxel[0] * 13], 2) / attenuation('Fe', image.quantity.keV),
      ).toBeCloseTo(1, 1.3)
  },
)

test('an aluminium ball in a cone beam loses its cupping', async () => {
  const geometry = scanner({ type: 'cone', columns: 40, rows: 40, pixelSize: [3.5, 3.5] })
  const scan = simulateScan({
    shapes: [ballOf('Al', [0, 0, 0], 32)],
    geometry,
    angles: evenAngles(60),
    channels: [{ beam: { kVp: 90, filters: [{ material: 'Al', mm: 1 }] } }],
  })
  const device = await openDevice('cpu')
  const cuppingOf = async (method, settings = {}) =>
    cupping((await run(device, scan, { method, settings, units: 'mu' })).maps[0], [0, 0, 0], 30)
  expect(await cuppingOf('blind-poly', { iterations: 30 })).toBeLessThan((await cuppingOf('fbp')) / 5)
})

for (const name of Object.keys(CASTINGS)) {
  testWithData(`the measured ${name} loses two thirds of its cupping`, async () => {
    const [device, scan] = [await openDevice('cpu'), await openCasting(name)]
    const imageBy = async (method) => (await run(device, scan, { method, size: [160, 160, 1] })).maps[0]
    const [before, after] = castingCupping([await imageBy('fbp'), await imageBy('blind-poly')])
    expect(before).toBeGreaterThan(10)
    expect(Math.abs(after)).toBeLessThan(before / 3)
  })
}

test('momentum lowers the cost sooner', async () => {
  const [device, { scan, recipe }] = [await openDevice('cpu'), ironDisc(24, 30)]
  const costBy = async (more) => {
    const settings = { start: 'uncorrected', iterations: 100, ...more }
    return (await run(device, scan, { ...recipe, method: 'blind-poly', settings })).report.cost.at(-1)
  }
  expect(await costBy({})).toBeLessThan(0.95 * (await costBy({ momentum: false })))
})
