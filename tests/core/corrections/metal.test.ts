import { expect, test } from 'vitest'
import { mean, rootMeanSquare } from '../../../core/base/numbers'
import { builtInSimulation } from '../../../core/data/phantoms/built-in'
import { ballOf, rodOf } from '../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../core/data/phantoms/simulate'
import { finished } from '../../../core/data/progress'
import { reconstructImages } from '../../../core/engine/reconstruct-images'
import { positionOf } from '../../../core/geometry/grid'
import { onEachDevice, openDevice } from '../../support/devices'
import { hipScan, hipShapes, IMPLANTS } from '../../support/hip'
import { meanNear, run, valuesNear } from '../../support/scans'

const GRID = { size: [144, 100, 1], voxel: [2.5, 2.5, 2.5] }
const recipe = (settings = {}, method = 'fbp') => ({ method, settings: { linearise: true, ...settings }, ...GRID })

/** The root mean square error in HU, where the metal-free image shows soft tissue. */
function softTissueError(image, truth) {
  const [nx, ny] = truth.grid.size
  const errors = []
  truth.values.forEach((hu, at) => {
    const [x, y] = positionOf(truth, [at % nx, Math.floor(at / nx) % ny, 0])
    const apart = IMPLANTS.every((centre) => Math.hypot(x - centre[0], y - centre[1]) > 26)
    if (apart && Math.abs(hu) < 150) errors.push((image.values[at] - hu) ** 2)
  })
  return Math.sqrt(mean(errors))
}

const truthOn = async (device) => (await run(device, hipScan(hipShapes(), false), recipe())).maps[0]

async function expectMended(result, truth) {
  const [before, after] = [await result({}), await result({ metal: true })]
  expect(softTissueError(after.maps[0], truth)).toBeLessThan(softTissueError(before.maps[0], truth) / 2)
  for (const centre of IMPLANTS) expect(meanNear(after.maps[0], centre, 9)).toBeGreaterThan(3000)
  expect(after.report.corrections.metal.millilitres).toBeGreaterThan(0)
  expect(after.report.warnings.join()).toMatch(/Metal was corrected/)
  expect(after.derivation).toMatch(/metal=true|nmar/)
}

onEachDevice((open) => {
  test('metal correction halves the error in the soft tissue of a hip with two steel implants', async () => {
    const [device, scan] = [await open(), hipScan(hipShapes('steel'))]
    await expectMended((settings) => run(device, scan, recipe(settings)), await truthOn(device))
  })
})

test('it does so for an iterative method', async () => {
  const [device, scan] = [await openDevice('cpu'), hipScan(hipShapes('steel'))]
  await expectMended(
    (settings) => run(device, scan, recipe({ ...settings, iterations: 4 }, 'pwls')),
    await truthOn(device),
  )
})

test('and from a scanner’s images, clipped to 12 bits', async () => {
  const device = await openDevice('cpu')
  const [image] = (await run(device, hipScan(hipShapes('steel')), recipe())).maps
  const values = image.values.map((hu) => Math.min(Math.max(hu, -1024), 3071))
  const series = { ...image, values, modality: 'CT', kVp: 120, origin: { attributes: {} }, warnings: [] }
  const result = (settings) => finished(reconstructImages(series, { method: 'fbp', settings }, device))
  await expectMended(result, await truthOn(device))
  expect((await result({ rings: true })).report.warnings.join()).toMatch(/“Rings” needs raw projections/)
})

test.each([
  ['a cone', { rows: 12, centre: [49.5, 5.5] }, evenAngles(72)],
  ['a helix', { rows: 6, centre: [49.5, 2.5], startZ: -36, feedPerView: 0.3 }, evenAngles(240, 1200)],
])('and for one slice of %s', async (_, changes, angles) => {
  const device = await openDevice('cpu')
  const geometry = { type: 'cone', columns: 100, pixelSize: [6.8, 6.8], ...changes }
  const heads = IMPLANTS.map(([x, y]) => ballOf('steel', [x, y, 2], 14))
  const coarse = (settings) => ({ ...recipe(settings), size: [90, 62, 1], voxel: [4, 4, 4] })
  const [truth] = (await run(device, hipScan(hipShapes(), false, geometry, angles), coarse({}))).maps
  const scan = hipScan([...hipShapes(), ...heads], true, geometry, angles)
  await expectMended((settings) => run(device, scan, coarse(settings)), truth)
})

test.each([
  ['a body with no metal', hipShapes(), /no metal was corrected/],
  ['a casting', [rodOf('steel', 5, 0, 14)], /Much of the object/],
])('%s is left as it is', async (_, shapes, summary) => {
  const [device, scan] = [await openDevice('cpu'), hipScan(shapes, true, {}, evenAngles(120))]
  const [plain, tried] = [await run(device, scan, recipe()), await run(device, scan, recipe({ metal: true }))]
  expect(tried.report.corrections.metal.summary).toMatch(summary)
  expect(tried.maps[0].values.every((value, at) => value === plain.maps[0].values[at])).toBe(true)
})

test.each([60, 80])('at %i kV dense bone is no metal, and titanium beside it is', async (kVp) => {
  const { shapes, ...simulation } = builtInSimulation('water-bone')
  const channels = [{ beam: { kVp, filters: [{ material: 'Al', mm: 3 }] } }]
  async function metalIn(...added) {
    const scan = simulateScan({ ...simulation, channels, shapes: [...shapes, ...added] })
    const { report } = await run(await openDevice('cpu'), scan, { method: 'fbp', settings: { metal: true } })
    return report.corrections.metal.millilitres
  }
  expect(await metalIn()).toBe(0)
  expect(await metalIn(rodOf('Ti', 0, 0, 3))).toBeGreaterThan(0)
})

test('nmar mends a scanner’s images, and changes nothing in a slice without metal or far from the streaks', async () => {
  const device = await openDevice('cpu')
  const imageOf = async (metal?) => (await run(device, hipScan(hipShapes(metal)), recipe())).maps[0]
  const [steel, plain] = [await imageOf('steel'), await imageOf()]
  const clipped = steel.values.map((hu) => Math.min(Math.max(hu, -1024), 3071))
  const seriesOf = (values, slices = 1) => ({
    ...{ ...steel, values, grid: { ...steel.grid, size: [...steel.grid.size.slice(0, 2), slices] } },
    ...{ modality: 'CT', kVp: 120, origin: { attributes: {} }, warnings: [] },
  })
  const mended = (series) => finished(reconstructImages(series, { method: 'nmar' }, device))
  const either = async (settings) => (settings?.metal ? mended(seriesOf(clipped)) : { maps: [seriesOf(clipped)] })
  await expectMended(either, await truthOn(device))

  // A small clip in one slice of two.
  const [clip] = (
    await run(device, hipScan([...hipShapes(), rodOf('Ti', -120, -40, 2.5)], true, {}, evenAngles(500)), recipe())
  ).maps
  const both = Float32Array.from([...clip.values, ...plain.values])
  const { maps, report } = await mended(seriesOf(both, 2))
  expect(report.corrections.metal.millilitres).toBeGreaterThan(0)
  expect(maps[0].values.subarray(clip.values.length)).toEqual(plain.values)
  const change = { ...clip, values: clip.values.map((hu, at) => maps[0].values[at] - hu) }
  expect(rootMeanSquare(valuesNear(change, [60, -55], 25))).toBeLessThan(1)
})
