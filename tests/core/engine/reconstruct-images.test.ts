import { expect, test } from 'vitest'
import { rodOf } from '../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../core/data/phantoms/simulate'
import { finished } from '../../../core/data/progress'
import { reconstructImages } from '../../../core/engine/reconstruct-images'
import { typicalCtBeam } from '../../../core/physics/presets'
import { onEachDevice, openDevice } from '../../support/devices'
import { deviationNear, meanNear, run, scanner } from '../../support/scans'

const SHAPES = [rodOf('water', 0, 0, 90), rodOf('bone', -45, 0, 20), rodOf('bone', 45, 0, 20)]

/** What a scanner would hand over: FBP corrected for water only. */
async function scannerImages({ rows = 1, photons = 1e8, edge = 96 } = {}) {
  const geometry = scanner({ rows, pixelSize: [3, 6] })
  const scan = simulateScan({
    shapes: SHAPES,
    geometry,
    angles: evenAngles(200),
    channels: [{ beam: typicalCtBeam(100), photons }],
  })
  const recipe = { method: 'fbp', settings: { linearise: true }, size: [edge, edge, rows] }
  const [image] = (await run(await openDevice('cpu'), scan, recipe)).maps
  return { ...image, name: 'Head', modality: 'CT', kVp: 100, origin: { attributes: { PatientID: '7' } }, warnings: [] }
}

const again = (device, series, recipe) => finished(reconstructImages(series, recipe, device))

onEachDevice((open) => {
  test('the band between bones fades, and water is not corrected twice', async () => {
    const source = await scannerImages({ edge: 56 })
    const [image] = (await again(await open(), source, { method: 'osc-tv-poly' })).maps
    expect(meanNear(source, [0, 0], 12)).toBeLessThan(-20)
    for (const y of [0, 50, -75]) expect(Math.abs(meanNear(image, [0, y], 10))).toBeLessThan(5)
  })
})

test.each(['fbp', 'pwls', 'sirt', 'osc-tv'])('%s keeps the HU, even when asked to correct water', async (method) => {
  const source = await scannerImages()
  const { maps, report } = await again(await openDevice('cpu'), source, { method, settings: { linearise: true } })
  for (const centre of [
    [0, 0],
    [0, 70],
    [45, 0],
  ]) {
    // Smoothing takes a little of a bone's contrast.
    const before = meanNear(source, centre, 12)
    expect(Math.abs(meanNear(maps[0], centre, 12) - before)).toBeLessThan(4 + 0.004 * Math.abs(before))
  }
  expect(report.warnings.join()).toMatch(/not done again/)
})

test('the result keeps an oblique grid and the study, and says that it came from images', async () => {
  const flat = await scannerImages()
  const source = {
    ...flat,
    grid: { ...flat.grid, centre: [5, -80, 700] },
    axes: [
      [1, 0, 0],
      [0, 0.8, -0.6],
      [0, 0.6, 0.8],
    ],
  }
  const { maps, origin, derivation } = await again(await openDevice('cpu'), source, { method: 'fbp' })
  expect(maps[0]).toMatchObject({ grid: source.grid, axes: source.axes, unit: 'HU' })
  expect(origin).toEqual(source.origin)
  expect(derivation).toMatch(/from images/)
})

test('it warns of a spectrum that was assumed, and not of one that was given', async () => {
  const [device, source] = [await openDevice('cpu'), await scannerImages({ edge: 16 })]
  const warningsWith = async (beam) =>
    (await again(device, source, { method: 'osc-tv-poly', settings: { iterations: 1 }, beams: [beam] })).report.warnings
  expect((await warningsWith(null)).join()).toMatch(/typical scanner/)
  expect((await warningsWith(typicalCtBeam(100))).join()).not.toMatch(/typical scanner/)
})

test('metal is counted once where slabs overlap', async () => {
  const source = await scannerImages({ rows: 8, edge: 24 })
  const isPin = (at) => at % 576 === 300
  const pinned = { ...source, values: source.values.map((hu, at) => (isPin(at) ? 9000 : hu)) }
  const recipe = { method: 'fbp', settings: { metal: true }, memoryMiB: (8 * 576 * 64) / 2 ** 20 }
  const { report } = await again(await openDevice('cpu'), pinned, recipe)
  const [dx, dy, dz] = source.grid.voxel
  expect(report.corrections.metal.millilitres / ((8 * dx * dy * dz) / 1000)).toBeCloseTo(1, 2)
})

test('noise falls alike in every slab, with no seam', async () => {
  const [device, source] = [await openDevice('cpu'), await scannerImages({ rows: 12, photons: 1e5, edge: 64 })]
  const [whole] = (await again(device, source, { method: 'pwls' })).maps
  const [slabs] = (await again(device, source, { method: 'pwls', memoryMiB: 2 })).maps
  expect(deviationNear(whole, [0, 55], 20)).toBeLessThan(0.5 * deviationNear(source, [0, 55], 20))
  const gap = { ...whole, values: whole.values.map((value, at) => value - slabs.values[at]) }
  expect(deviationNear(gap, [0, 55], 20)).toBeGreaterThan(0)
  expect(deviationNear(gap, [0, 55], 20)).toBeLessThan(0.2 * deviationNear(whole, [0, 55], 20))
})

test.each([
  [{ modality: 'PT' }, 'fbp', /Only CT/],
  [{ kVp: undefined }, 'osc-tv-poly', /tube voltage/],
  [{ keV: 70 }, 'pwls-poly', /monoenergetic/],
])('a series with %j is refused by %s', async (changes, method, cause) => {
  await expect(
    again(await openDevice('cpu'), { ...(await scannerImages({ edge: 16 })), ...changes }, { method }),
  ).rejects.toThrow(cause)
})

test('slices are finished outwards from the one on screen, and can be read as they come', async () => {
  const source = await scannerImages({ rows: 6, photons: 1e5 })
  const job = reconstructImages(source, { method: 'adaptive-filter', firstSlice: 4 }, await openDevice('cpu'))
  const [spans, shown] = [[], []]
  let step = await job.next()
  for (; !step.done; step = await job.next()) {
    spans.push((await step.value.slice()).finished.span.join())
    shown.push(await step.value.slice(0))
  }
  expect(spans).toEqual(['4,4', '3,4', '3,5', '2,5', '1,5', '0,5'])
  for (const { finished, values, unit } of shown) {
    expect([finished.index, unit]).toEqual([finished.span[0], 'HU'])
    expect(values).toEqual(step.value.maps[0].values.subarray(finished.index * 96 * 96).subarray(0, 96 * 96))
  }
})
