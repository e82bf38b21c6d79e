import { expect, test } from 'vitest'
import { resolveSettings } from '../../../../core/base/settings'
import { linearised } from '../../../../core/corrections/linearise'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { finished } from '../../../../core/data/progress'
import { reconstructImages } from '../../../../core/engine/reconstruct-images'
import { findMethod } from '../../../../core/methods'
import { attenuation } from '../../../../core/physics/attenuation'
import { typicalCtBeam } from '../../../../core/physics/presets'
import { onEachDevice, openDevice } from '../../../support/devices'
import { hipScan, hipShapes } from '../../../support/hip'
import { deviationNear, meanNear, run } from '../../../support/scans'
import { IN_SKULL, skullScan } from '../../../support/skull'

const STANDARD = { method: 'fbp', settings: { linearise: true } }

const HEAD_BOWTIE = {
  material: 'Al',
  profile: [
    [0, 0],
    [4, 2],
    [8, 9],
    [16, 20],
  ],
}

const worstWater = (image, z = []) => Math.max(...IN_SKULL.map((at) => Math.abs(meanNear(image, [...at, ...z], 7))))

onEachDevice((open) => {
  test('the bands between bones go, and the grain stays that of Standard', async () => {
    const [device, scan] = [await open(), skullScan({ views: 100, geometry: { columns: 96, pixelSize: [4, 4] } })]
    const [standard] = (await run(device, scan, STANDARD)).maps
    const { maps, report } = await run(device, scan, { method: 'second-pass' })
    expect(worstWater(standard)).toBeGreaterThan(15)
    expect(worstWater(maps[0])).toBeLessThan(4)
    expect(deviationNear(maps[0], IN_SKULL[1], 12) / deviationNear(standard, IN_SKULL[1], 12)).toBeCloseTo(1, 0)
    expect(report.settings.iterate).toBe(false)
  })
})

test('behind a bowtie, with a detector and views far finer than the pass, bone reads as the tables say', async () => {
  const bowtie = {
    material: 'Al',
    profile: [
      [0, 0],
      [4, 4],
      [12, 25],
    ],
  }
  const scan = skullScan({
    beam: { ...typicalCtBeam(80), bowtie },
    views: 520,
    geometry: { columns: 440, pixelSize: [0.8, 0.8] },
  })
  const { maps, report } = await run(await openDevice('cpu'), scan, { method: 'second-pass', size: [128, 128, 1] })
  const { keV } = report.corrections.boneCorrection
  expect(worstWater(maps[0])).toBeLessThan(3)
  expect(
    (1 + meanNear(maps[0], [42, 0], 7) / 1000) / (attenuation('bone', keV) / attenuation('water', keV)),
  ).toBeCloseTo(1, 1)
})

test('one slice of a cone reads as it does in the whole, and its report repeats it', async () => {
  const scan = skullScan({ views: 100, geometry: { type: 'cone', columns: 96, rows: 12, pixelSize: [4, 4] } })
  const device = await openDevice('cpu')
  const recipe = { method: 'second-pass', voxel: [2.5, 2.5, 2.5] }
  const whole = await run(device, scan, { ...recipe, size: [80, 80, 9] })
  const [one] = (await run(device, scan, { ...recipe, settings: whole.report.settings, size: [80, 80, 1] })).maps
  expect(worstWater(one)).toBeLessThan(4)
  expect(Math.abs(meanNear(one, [42, 0], 7) - meanNear(whole.maps[0], [42, 0], 7))).toBeLessThan(10)
})

test('data that the scanner has corrected for water are not corrected twice', async () => {
  const raw = skullScan()
  const { channels, waterMu } = linearised(raw)
  const scan = { ...raw, waterMu, channels: [{ ...channels[0], beam: raw.channels[0].beam, waterCorrected: true }] }
  const { maps, report } = await run(await openDevice('cpu'), scan, { method: 'second-pass' })
  expect(worstWater(maps[0])).toBeLessThan(4)
  expect(report.corrections.linearise.summary).toMatch(/not done again/)
})

test.each([
  ['an implant', () => hipScan(hipShapes('Ti'), true, { columns: 100, pixelSize: [6.8, 6.8] }), /holds metal/],
  [
    'a casting',
    () => skullScan({ shapes: [rodOf('Al', 3, 0, 35)], views: 60, geometry: { columns: 64 } }),
    /denser than water/,
  ],
])('%s is handed over to the iterations, and the report still serves as a protocol', async (_, scan, reason) => {
  const { report } = await run(await openDevice('cpu'), scan(), { method: 'second-pass' })
  expect(report.corrections.method.summary).toMatch(reason)
  expect(report.cost.length).toBeGreaterThan(0)
  expect(resolveSettings(findMethod(report.method).settings, report.settings).iterate).toBe(true)
})

/** A scanner's image from which `removed` of the hardening by bone is gone. The whole is what one energy gives. */
async function scannerImage(removed: number) {
  const device = await openDevice('cpu')
  const grid = { size: [150, 150, 1], voxel: [1.5, 1.5, 3] }
  const imageIn = async (beam) =>
    (
      await run(device, skullScan({ beam, views: 400, geometry: { columns: 240, pixelSize: [2.4, 2.4] } }), {
        ...STANDARD,
        ...grid,
      })
    ).maps[0]
  const [hardened, ideal] = await (images ??= Promise.all([
    imageIn({ ...typicalCtBeam(100), bowtie: HEAD_BOWTIE }),
    imageIn({ spectrum: [[66, 1]] }),
  ]))
  const values = hardened.values.map((hu, at) => hu + removed * (ideal.values[at] - hu))
  return { ...hardened, values, name: 'Head', modality: 'CT', kVp: 100, origin: { attributes: {} }, warnings: [] }
}
let images

const corrected = (device, series) => finished(reconstructImages(series, { method: 'second-pass' }, device))

onEachDevice((open) => {
  test('in a scanner’s images, the hardening that is left is measured and removed', async () => {
    const before = await scannerImage(0)
    const { maps, report } = await corrected(await open(), before)
    expect(report.corrections.hardening.share).toBeGreaterThan(0.6)
    expect(worstWater(maps[0])).toBeLessThan(worstWater(before) / 2)
  })
})

test('half is removed where half is left, and nothing where nothing is', async () => {
  const device = await openDevice('cpu')
  const [half, none] = [await scannerImage(0.5), await scannerImage(1)]
  expect(Math.abs((await corrected(device, half)).report.corrections.hardening.share - 0.5)).toBeLessThan(0.22)
  const { maps, report } = await corrected(device, none)
  expect(maps[0].values).toEqual(none.values)
  expect(report.warnings.join()).toMatch(/nothing to correct/)
})

test.each([
  ['border', (x, y) => Math.max(Math.abs(x), Math.abs(y)) < 40],
  ['circle', (x, y) => Math.hypot(x, y) < 40],
])('a body that runs out at the picture’s %s is left alone', async (_, isShown) => {
  const whole = await scannerImage(0)
  const values = Float32Array.from({ length: 80 * 80 }, (_, at) => {
    const [x, y] = [at % 80, Math.floor(at / 80)]
    return isShown(x - 39.5, y - 39.5) ? whole.values[(y + 35) * 150 + x + 35] : -1024
  })
  const { maps, report } = await corrected(await openDevice('cpu'), {
    ...whole,
    values,
    grid: { ...whole.grid, size: [80, 80, 1] },
  })
  expect(maps[0].values).toEqual(values)
  expect(report.warnings.join()).toMatch(/runs out of the picture/)
})

test('a coronal series is corrected in the axial plane', async () => {
  const axial = await scannerImage(0)
  const grid = { size: [150, 4, 150], voxel: [1.5, 1.5, 1.5], centre: [0, 0, 0] }
  const values = Float32Array.from(
    { length: 150 * 4 * 150 },
    (_, at) => axial.values[Math.floor(at / 600) * 150 + (at % 150)],
  )
  const coronal = {
    ...axial,
    grid,
    values,
    axes: [
      [1, 0, 0],
      [0, 0, -1],
      [0, 1, 0],
    ],
  }
  const [image] = (await corrected(await openDevice('cpu'), coronal)).maps
  expect(worstWater(image)).toBeLessThan(worstWater(coronal) / 2)
})
