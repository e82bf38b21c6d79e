import { expect, test } from 'vitest'
import { range, sum } from '../../../../core/base/numbers'
import { seededRandom } from '../../../../core/base/random'
import { mixtureCurve, USUAL_MATERIALS } from '../../../../core/costs/calibration-curve'
import { polychromaticRays } from '../../../../core/costs/polychromatic-rays'
import { SpectralModel } from '../../../../core/costs/spectral-model'
import { Differences } from '../../../../core/costs/total-variation'
import { ballOf, rodOf } from '../../../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../../../core/data/phantoms/simulate'
import { volumeShape } from '../../../../core/device/device'
import { posesOf } from '../../../../core/geometry/geometry'
import { planProjection } from '../../../../core/geometry/projection-plan'
import { attenuation } from '../../../../core/physics/attenuation'
import { effectiveEnergy, signalSpectrum } from '../../../../core/physics/beam-spectrum'
import { detectedSpectrum } from '../../../../core/physics/detected-spectrum'
import { findMaterial } from '../../../../core/physics/materials'
import { cupping } from '../../../support/cupping'
import { onEachDevice, openDevice } from '../../../support/devices'
import { deviationNear, meanNear, run, scanner } from '../../../support/scans'

const TUBE = { kVp: 140, anode: 'W', filters: [{ material: 'Al', mm: 3 }] } as const
const BOWTIE = { material: 'Al', profile: range(21).map((i) => [1.3 * (i - 10), 28 * ((i - 10) / 10) ** 2]) }

const scanOf = (shapes, geometry, beam, more = {}) =>
  simulateScan({ shapes, geometry, angles: evenAngles(120), channels: [{ beam }], noise: false, ...more })
const imageOf = async (device, scan, method, settings = {}) =>
  (await run(device, scan, { method, settings, units: 'mu' })).maps[0]

onEachDevice((open) => {
  /** The model's line integral through `mm` of one material. */
  async function modelled(beam, material, mm) {
    const device = await open()
    const geometry = scanner({ type: 'parallel', columns: 4, pixelSize: [1, 1] })
    const grid = { size: [8, 20, 1], voxel: [1, mm / 20, 1], centre: [0, 0, 0] } as const
    const keV = effectiveEnergy(beam)
    const curve = mixtureCurve(
      USUAL_MATERIALS.map((name) => findMaterial(name)),
      keV,
      signalSpectrum(beam),
    )
    const model = new SpectralModel(device, detectedSpectrum(beam, geometry), curve.effects)
    const rays = polychromaticRays(device, model, curve)(device.filled(volumeShape(grid), attenuation(material, keV)))
    return (await rays.integrals(device.projector(planProjection(geometry, posesOf(geometry, [0]), grid))).read())[1]
  }

  test('with one energy the polychromatic projector is the plain one', async () => {
    expect((await modelled({ spectrum: [[70, 1]] }, 'Al', 75)) / (75 * attenuation('Al', 70))).toBeCloseTo(1, 5)
  })

  test.each([
    ['water', 200, 2e-4],
    ['Al', 75, 5e-3],
    ['Ti', 30, 1e-2],
  ])('with a spectrum it gives the true line integral through %s', async (material, mm, tolerance) => {
    const { energies, fluence } = signalSpectrum(TUBE)
    const passed = sum(fluence.map((signal, k) => signal * Math.exp(-mm * attenuation(material, energies[k]))))
    expect(Math.abs((await modelled(TUBE, material, mm)) / Math.log(sum(fluence) / passed) - 1)).toBeLessThan(tolerance)
  })

  test('an aluminium disc loses its cupping and reads its true attenuation', async () => {
    const device = await open()
    const scan = scanOf([rodOf('Al', 2, -1, 37.5)], scanner({ columns: 56, pixelSize: [3, 3] }), TUBE, {
      angles: evenAngles(64),
    })
    const before = cupping(await imageOf(device, scan, 'osc-tv'), [2, -1], 37.5)
    const after = await imageOf(device, scan, 'osc-tv-poly', { keV: 83 })
    expect(before).toBeGreaterThan(5)
    expect(cupping(after, [2, -1], 37.5)).toBeLessThan(Math.min(1.5, 0.35 * before))
    expect(meanNear(after, [2, -1], 30) / attenuation('Al', 83)).toBeCloseTo(1, 1.7)
  })

  test('the gradient of total variation matches finite differences', async () => {
    const [device, random] = [await open(), seededRandom(3)]
    const grid = { size: [4, 3, 5], voxel: [1, 1, 2], centre: [0, 0, 0] } as const
    const values = Float32Array.from(range(60), random)
    const variation = (image) =>
      sum(
        range(60).map((at) => {
          const [y, x, z] = [Math.floor(at / 20), Math.floor(at / 5) % 4, at % 5]
          const step = (inside, shift) => (inside ? image[at + shift] - image[at] : 0)
          return Math.hypot(step(x < 3, 5), step(y < 2, 20), step(z < 4, 1) / 2, 0.1)
        }),
      )
    const moved = (at, step) => variation(Float64Array.from(values, (value, i) => value + (i === at ? step : 0)))
    const inputs = { image: device.zeros([3, 4, 5]).write(values), softness: 0.1 }
    const gradient = await device
      .map((x) => new Differences(grid).variationGradient(x.image, x.softness), inputs)
      .read()
    for (const at of range(60)) expect(gradient[at]).toBeCloseTo((moved(at, 1e-5) - moved(at, -1e-5)) / 2e-5, 4)
  })
})

test('water behind a bowtie is flat, but only if the bowtie is modelled', async () => {
  const device = await openDevice('cpu')
  const scan = scanOf([rodOf('water', 0, 0, 100)], scanner({ columns: 160, detector: 'arc' }), {
    ...TUBE,
    bowtie: BOWTIE,
  })
  const unaware = { ...scan, channels: [{ ...scan.channels[0], beam: TUBE }] }
  expect(cupping(await imageOf(device, scan, 'osc-tv-poly'), [0, 0], 100)).toBeLessThan(0.3)
  expect(cupping(await imageOf(device, unaware, 'osc-tv-poly'), [0, 0], 100)).toBeGreaterThan(1.5)
})

test.each([40, 70, 120])('water reads 0 HU at %d keV', async (keV) => {
  const scan = scanOf([rodOf('water', 0, 0, 80)], scanner(), TUBE)
  const [image] = (await run(await openDevice('cpu'), scan, { method: 'osc-tv-poly', settings: { keV } })).maps
  expect(image.unit).toBe('HU')
  expect(Math.abs(meanNear(image, [0, 0], 60))).toBeLessThan(3)
})

test.each([
  [{}, 0.2],
  [{ materials: 'water,bone' }, 0.2],
  [{ curve: 'polynomial' }, 0.5],
])('the dark band between bones fades with %j', async (settings, share) => {
  const device = await openDevice('cpu')
  const scan = scanOf([rodOf('water', 0, 0, 90), rodOf('bone', -45, 0, 20), rodOf('bone', 45, 0, 20)], scanner(), TUBE)
  const band = (image) => Math.abs(1 - meanNear(image, [0, 0], 12) / meanNear(image, [0, 60], 12))
  expect(band(await imageOf(device, scan, 'osc-tv-poly', settings))).toBeLessThan(
    share * band(await imageOf(device, scan, 'osc-tv')),
  )
})

test('naming a material that the usual curve misjudges corrects it', async () => {
  const device = await openDevice('cpu')
  const scan = scanOf([rodOf('PTFE', 0, 0, 70)], scanner(), TUBE)
  expect(
    cupping(await imageOf(device, scan, 'osc-tv-poly', { materials: 'PTFE', softenEdges: false }), [0, 0], 70),
  ).toBeLessThan(0.3)
})

test('total variation lowers the noise and keeps the mean, in three dimensions', async () => {
  const device = await openDevice('cpu')
  const geometry = scanner({ type: 'cone', columns: 48, rows: 32, pixelSize: [6, 6] })
  const scan = scanOf([ballOf('water', [0, 0, 0], 48)], geometry, TUBE, {
    noise: true,
    channels: [{ beam: TUBE, photons: 1e4 }],
  })
  const [rough, smooth] = [
    await imageOf(device, scan, 'osc-tv-poly', { strength: 0 }),
    await imageOf(device, scan, 'osc-tv-poly'),
  ]
  expect(deviationNear(smooth, [0, 0, 0], 30)).toBeLessThan(0.7 * deviationNear(rough, [0, 0, 0], 30))
  expect(meanNear(smooth, [0, 0, 0], 30) / attenuation('water', smooth.quantity.keV)).toBeCloseTo(1, 1.7)
})

test.each([30, 90])('uncorrected water of radius %d mm reads about 0 HU on average', async (radius) => {
  const scan = scanOf([rodOf('water', 0, 0, radius)], scanner(), { ...TUBE, kVp: 80 })
  const [image] = (await run(await openDevice('cpu'), scan, { method: 'fbp' })).maps
  expect(Math.abs(meanNear(image, [0, 0], radius - 3))).toBeLessThan(12)
})

test('water linearisation flattens water for any method', async () => {
  const device = await openDevice('cpu')
  const scan = scanOf([rodOf('water', 0, 0, 90)], scanner(), { ...TUBE, kVp: 80 })
  expect(cupping(await imageOf(device, scan, 'fbp'), [0, 0], 90)).toBeGreaterThan(3)
  for (const method of ['fbp', 'sirt', 'pwls', 'osc-tv']) {
    const [image] = (await run(device, scan, { method, settings: { linearise: true } })).maps
    for (const place of [0, 70]) expect(Math.abs(meanNear(image, [place, 0], 10))).toBeLessThan(5)
  }
})

test('a scan with no spectrum, and an unknown material, are refused in plain words', async () => {
  const [device, scan] = [await openDevice('cpu'), scanOf([rodOf('water', 0, 0, 90)], scanner(), TUBE)]
  const bare = { ...scan, channels: [{ ...scan.channels[0], beam: undefined }] }
  await expect(imageOf(device, bare, 'osc-tv-poly')).rejects.toThrow(/needs the scan’s spectrum/)
  await expect(imageOf(device, bare, 'fbp', { linearise: true })).rejects.toThrow(/needs the scan’s spectrum/)
  await expect(imageOf(device, scan, 'osc-tv-poly', { materials: 'watter' })).rejects.toThrow(/watter/)
})
