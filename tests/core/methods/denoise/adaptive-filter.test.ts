import { expect, test } from 'vitest'
import { mean, range, sum } from '../../../../core/base/numbers'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { reconstructImages } from '../../../../core/engine/reconstruct-images'
import { bandsAt, LEVELS } from '../../../../core/methods/denoise/adaptive-filter/framelets'
import { innerProduct } from '../../../support/arrays'
import { openDevice, onEachDevice } from '../../../support/devices'
import { deviationNear, ellipsoidScan, meanNear, run, scanner, valuesNear, WATER } from '../../../support/scans'

const rod = (x, y, radius, value) => ({ centre: [x, y, 0], radii: [radius, radius, 1e5], value })

/** Water with a faint lesion, a 200 HU rod and a thin dense wire. */
const SHAPES = [
  rod(0, 0, 95, WATER),
  rod(-45, 20, 12, 0.02 * WATER),
  rod(45, 10, 18, 0.2 * WATER),
  rod(0, -60, 1.5, WATER),
]
const GEOMETRY = scanner({ columns: 200, pixelSize: [2, 2] })
const GRID = { size: [192, 192, 1], voxel: [1.1, 1.1, 1] }
const FLAT = [0, 55]

const scanAt = (photons?) => ({ ...ellipsoidScan(SHAPES, GEOMETRY, evenAngles(300), photons), waterMu: WATER })

async function standard(photons?) {
  const [image] = (await run(await openDevice('cpu'), scanAt(photons), { method: 'fbp', ...GRID })).maps
  return { ...image, name: 'Body', modality: 'CT', origin: { attributes: {} }, warnings: [] }
}

const filtered = async (device, series, settings = {}) =>
  finished(reconstructImages(series, { method: 'adaptive-filter', settings }, device))

/** The step across the rod's edge, between rings a pixel to either side of it. */
const edgeStep = (image) =>
  mean(valuesNear(image, [45, 10], 17.4, 16.3)) - mean(valuesNear(image, [45, 10], 19.7, 18.6))

test('the bands of the frame hold all of an impulse’s energy but that of the smooth rest', () => {
  const impulse = new Float32Array(41 * 41)
  impulse[20 * 41 + 20] = 1
  const bands = new Float64Array(8)
  let energy = 0
  for (const level of range(LEVELS)) {
    for (const at of range(17 * 17)) {
      bandsAt(impulse, 41, (12 + Math.floor(at / 17)) * 41 + 12 + (at % 17), level, bands)
      energy += innerProduct(bands, bands)
    }
  }
  // The rest is a triangle, (8 - |k|) / 64, along each axis.
  const rest = sum(range(15).map((k) => ((8 - Math.abs(k - 7)) / 64) ** 2)) ** 2
  expect(energy + rest).toBeCloseTo(1, 6)
})

onEachDevice((open) => {
  test('it measures the noise and takes most of it out, but keeps edges, a wire and a faint lesion', async () => {
    const [noisy, exact] = [await standard(3e4), await standard()]
    const {
      maps: [image],
      report,
    } = await filtered(await open(), noisy)
    const before = deviationNear(noisy, FLAT, 20)
    expect(Math.abs(report.corrections.noise.noise / before - 1)).toBeLessThan(0.15)
    expect(deviationNear(image, FLAT, 20) / before).toBeLessThan(0.4)
    expect(deviationNear(image, FLAT, 20) / before).toBeGreaterThan(0.15)
    expect(edgeStep(image) / edgeStep(exact)).toBeGreaterThan(0.8)
    expect(meanNear(image, [0, -60], 1) / meanNear(noisy, [0, -60], 1)).toBeGreaterThan(0.9)
    expect(Math.abs(meanNear(image, [-45, 20], 8) - meanNear(noisy, [-45, 20], 8))).toBeLessThan(2)
  })
})

test('each level leaves less noise than the last, and fine noise is mostly spared', async () => {
  const [device, noisy, quiet] = [await openDevice('cpu'), await standard(3e4), await standard(2e6)]
  const left = async (series, level) =>
    deviationNear((await filtered(device, series, { level })).maps[0], FLAT, 20) / deviationNear(series, FLAT, 20)
  const shares = []
  for (const level of [1, 2, 3, 4, 5]) shares.push(await left(noisy, level))
  expect(shares.slice(1).every((share, k) => share < shares[k] - 0.01)).toBe(true)
  expect(await left(quiet, 3)).toBeGreaterThan(0.5)
})

test('the noise is followed from place to place', async () => {
  const [exact, noisy] = [await standard(), await standard(3e4)]
  const values = exact.values.map((hu, at) => hu + (at % 192 < 96 ? 1.4 : 0.7) * (noisy.values[at] - hu))
  const [image] = (await filtered(await openDevice('cpu'), { ...noisy, values }, { level: 5 })).maps
  for (const place of [
    [-45, -35],
    [45, -35],
  ])
    expect(deviationNear(image, place, 16) / deviationNear({ ...noisy, values }, place, 16)).toBeLessThan(0.3)
})

test('an image with no noise is left alone, and that is said', async () => {
  const exact = await standard()
  const values = exact.values.map((hu) => (hu > -500 ? 0 : -1000))
  const { maps, report } = await filtered(await openDevice('cpu'), { ...exact, values })
  expect(maps[0].values).toEqual(values)
  expect(report.warnings.join()).toMatch(/No noise could be measured/)
})

test('from raw data, starved rays are pooled, so the centre keeps its value', async () => {
  const device = await openDevice('cpu')
  const centre = async (starvedRays) =>
    meanNear(
      (await run(device, scanAt(130), { method: 'adaptive-filter', settings: { starvedRays }, ...GRID })).maps[0],
      [0, 0],
      28,
    )
  expect(Math.abs(await centre(false))).toBeGreaterThan(60)
  expect(Math.abs(await centre(true))).toBeLessThan(30)
})
