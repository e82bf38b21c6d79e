import { expect, test } from 'vitest'
import { extremes, rootMeanSquare, standardDeviation } from '../../../../core/base/numbers'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { objectSupportOf } from '../../../../core/data/scan/object-support'
import { workingRegion } from '../../../../core/engine/ct/working-grid'
import { attenuation } from '../../../../core/physics/attenuation'
import { typicalCtBeam } from '../../../../core/physics/presets'
import { cupping } from '../../../support/cupping'
import { onEachDevice, openDevice } from '../../../support/devices'
import { ellipsoidScan, meanNear, run, scanner, valuesNear, WATER } from '../../../support/scans'

const LONG = 1e5
const ellipse = (x, y, width, depth, value) => ({ centre: [x, y, 0], radii: [width, depth, LONG], value })
const imageOf = async (device, scan, method, settings = {}, more = {}) =>
  (await run(device, scan, { method, settings, units: 'mu', ...more })).maps[0]
const huOf = (mu, water = WATER) => 1000 * (mu / water - 1)

test('a thin couch that leaves the field of view is allowed for', async () => {
  const shapes = [ellipse(0, 70, 160, 80, WATER), ellipse(0, 190, 240, 25, 0.03), ellipse(0, 190, 237, 22, -0.03)]
  const scan = ellipsoidScan(shapes, scanner({ detector: 'arc', pixelSize: [7.5, 7.5] }), evenAngles(180), 2e5)
  const image = await imageOf(await openDevice('cpu'), scan, 'pwls', { openBeam: false })
  for (const place of [
    [0, 130],
    [0, 10],
    [110, 100],
    [-135, 70],
  ])
    expect(Math.abs(huOf(meanNear(image, place, 12)))).toBeLessThan(12)
})

test('noise at the edges of the detector is not taken for a couch', async () => {
  const scan = ellipsoidScan([ellipse(0, 0, 60, 50, WATER)], scanner(), evenAngles(60), 500)
  expect((await objectSupportOf(scan)).overhangs).toBe(false)
})

test.each([
  ['shifted-poisson', 'circle'],
  ['cgls', 'circle'],
  ['osc-tv', 'helix'],
])('%s reads water in the end slices of a long object, on a %s', async (method, path) => {
  const helix = path === 'helix'
  const geometry = scanner({ type: 'cone', columns: 40, rows: 12, pixelSize: [9, 9], feedPerView: helix ? 0.7 : 0 })
  const scan = ellipsoidScan([ellipse(0, 0, 80, 80, WATER)], geometry, helix ? evenAngles(120, 720) : evenAngles(60))
  const values = valuesNear(await imageOf(await openDevice('cpu'), scan, method), [0, 0], 15)
  for (const mu of extremes(values)) expect(Math.abs(huOf(mu))).toBeLessThan(30)
})

onEachDevice((open) => {
  test('the skin and the inside of a skull do not ring', async () => {
    const device = await open()
    const scan = simulateScan({
      shapes: [rodOf('water', 0, 0, 60), rodOf('bone', 0, 0, 36), rodOf('water', 0, 0, 26)],
      geometry: scanner({ columns: 56, pixelSize: [4.5, 4.5] }),
      angles: evenAngles(64),
      channels: [{ beam: typicalCtBeam(120) }],
      noise: false,
      blurred: true,
    })
    async function overshoots(softenEdges) {
      const image = await imageOf(device, scan, 'osc-tv-poly', { keV: 70, softenEdges })
      const hu = (mu) => huOf(mu, attenuation('water', 70))
      return [-hu(extremes(valuesNear(image, [0, 0], 50))[0]), hu(extremes(valuesNear(image, [0, 0], 62, 46))[1])]
    }
    const [plain, softened] = [await overshoots(false), await overshoots(true)]
    expect(Math.min(...plain)).toBeGreaterThan(50)
    for (const side of [0, 1]) expect(softened[side]).toBeLessThan(plain[side] / 4)
  })
})

test('a solution of iodine is made flat and reads its true value, and the bone beside it keeps its own', async () => {
  const vial = [
    { ...rodOf('water', 0, 0, 12), density: 0.9 },
    { ...rodOf('NaI', 0, 0, 12, 0.4), dissolved: true },
  ]
  const scan = simulateScan({
    shapes: [rodOf('water', 0, 0, 45), rodOf('bone', 29, 0, 9), ...vial],
    geometry: scanner({ pixelSize: [1.5, 1.5] }),
    angles: evenAngles(160),
    channels: [{ beam: typicalCtBeam(120) }],
  })
  const device = await openDevice('cpu')
  const { maps, report } = await run(device, scan, { method: 'osc-tv-poly', settings: { keV: 83 }, units: 'mu' })
  const truth = 0.9 * attenuation('water', 83) + attenuation('NaI@0.4', 83)
  expect(cupping(maps[0], [0, 0], 11)).toBeLessThan(1.5)
  expect(Math.abs(meanNear(maps[0], [0, 0], 9) / truth - 1)).toBeLessThan(0.03)
  expect(Math.abs(meanNear(maps[0], [29, 0], 6) / attenuation('bone', 83) - 1)).toBeLessThan(0.01)
  expect(report.warnings.join()).toMatch(/as iodine does/)
})

test('bone that is truly denser on one side is not flattened', async () => {
  const scan = simulateScan({
    shapes: [rodOf('water', 0, 0, 45), rodOf('bone', 0, 0, 25), { ...rodOf('bone', 7, 0, 14), density: 1.55 }],
    geometry: scanner({ pixelSize: [1.5, 1.5] }),
    angles: evenAngles(160),
    channels: [{ beam: typicalCtBeam(120) }],
  })
  const image = await imageOf(await openDevice('cpu'), scan, 'osc-tv-poly', { keV: 70 })
  expect(Math.abs(meanNear(image, [-16, 0], 5) / attenuation('bone', 70) - 1)).toBeLessThan(0.01)
})

test.each([
  ['osc-tv-poly', typicalCtBeam(100), { keV: 70 }],
  ['shifted-poisson', { spectrum: [[70, 1]] }, {}],
])('%s gives a small region its true values from an overview of the rest', async (method, beam, settings) => {
  const scan = simulateScan({
    shapes: [rodOf('water', 5, -4, 95), rodOf('bone', 60, 10, 15), rodOf('bone', -55, 0, 12), rodOf('bone', 6, 5, 3)],
    geometry: scanner({ columns: 512, pixelSize: [0.75, 0.75] }),
    angles: evenAngles(480),
    channels: [{ beam }],
    noise: false,
  })
  const grid = { size: [64, 64, 1], voxel: [0.4, 0.4, 1], centre: [0, 0, 0] }
  expect(workingRegion(scan, grid, await objectSupportOf(scan), 105).grid.size[0]).toBeLessThan(128)
  const image = await imageOf(await openDevice('cpu'), scan, method, settings, grid)
  for (const place of [
    [-7, 3],
    [-6, -8],
    [8, -7],
  ])
    expect(Math.abs(huOf(meanNear(image, place, 4), attenuation('water', 70)))).toBeLessThan(4)
  expect(Math.abs(meanNear(image, [6, 5], 1.5) / attenuation('bone', 70) - 1)).toBeLessThan(0.02)
})

test('with many views, a few passes with momentum reach the image that conjugate gradients settle on', async () => {
  const shapes = [ellipse(0, 0, 90, 70, WATER), ellipse(30, 10, 12, 12, 0.1 * WATER)]
  const scan = ellipsoidScan(shapes, scanner({ columns: 96, pixelSize: [4, 4] }), evenAngles(480), 1e4)
  const device = await openDevice('cpu')
  const { maps, report } = await run(device, scan, { method: 'shifted-poisson', units: 'mu' })
  const settled = await imageOf(device, scan, 'shifted-poisson', { optimizer: 'cg' })
  const [quick, slow] = [maps[0], settled].map((image) => valuesNear(image, [-15, 0], 30))
  expect(report.settings).toMatchObject({ optimizer: 'subsets-momentum', iterations: 6 })
  expect(rootMeanSquare(quick.map((mu, at) => mu - slow[at]))).toBeLessThan(0.35 * standardDeviation(slow))
})

test('blind-poly takes the cupping out of a small region without solving for the whole object', async () => {
  const scan = simulateScan({
    shapes: [rodOf('Al', 3, -2, 40)],
    geometry: scanner({ columns: 512, pixelSize: [0.35, 0.35] }),
    angles: evenAngles(600),
    channels: [{ beam: typicalCtBeam(100) }],
    noise: false,
  })
  const grid = { size: [180, 16, 1], voxel: [0.2, 0.2, 1], centre: [21, -2, 0] }
  expect(workingRegion(scan, grid, await objectSupportOf(scan), 49).overview).toBeDefined()
  const device = await openDevice('cpu')
  const cuppingBy = async (method) => {
    const image = await imageOf(device, scan, method, {}, grid)
    return 1 - meanNear(image, [5, -2], 1.5) / meanNear(image, [37, -2], 1.5)
  }
  const before = await cuppingBy('fbp')
  expect(before).toBeGreaterThan(0.05)
  expect(Math.abs(await cuppingBy('blind-poly'))).toBeLessThan(before / 3)
})
