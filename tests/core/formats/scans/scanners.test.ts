import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rectified } from '../../../../core/corrections/rectify'
import { beamOfTube } from '../../../../core/formats/scans/tube'
import { holdsImages } from '../../../../electron/dicom/kinds'
import { openDevice } from '../../../support/devices'
import { ESTIMATED, EXACT, LOPSIDED, misfit, scannerFolders } from '../../../support/scanner-folders'
import { meanNear, run } from '../../../support/scans'

const { at, open, edited } = scannerFolders('folders', 'dicom')

test.each([
  ['nikon', EXACT],
  ['nikon/part 7.xtekct', EXACT],
  ['nikon/part 7_0004.tif', EXACT],
  ['nikon-mirrored', EXACT],
  ['skyscan', ESTIMATED],
  ['skyscan/Tooth1~00_rec.log', ESTIMATED],
  ['skyscan-reversed', ESTIMATED],
  ['phoenix', EXACT],
  ...['rtk', 'rtk/geometry.xml', 'rtk-arc/stack.mhd', 'rtk-helix', 'rtk-parallel'].map((name) => [name, EXACT]),
  ['nexus', ESTIMATED],
  ...['ctpd', 'ctpd-dual', 'ctpd-frames', 'ctpd-frames/all.dcm', 'portal', 'breast'].map((name) => [name, EXACT]),
  ...['xa', 'xa-log', 'xa-enhanced', 'dx'].map((name) => [name, ESTIMATED]),
])('every ray of %s passes where it was written', async (path, most) => {
  expect(await holdsImages(at(path))).toBe(false)
  expect(await misfit(await open(path))).toBeLessThan(most)
})

test('a detector that RTK leans and turns is set upright', async () => {
  const scan = await open('rtk-leaning')
  expect(scan.geometry).toMatchObject({ tilt: 4, roll: -3 })
  const upright = (changes) => misfit(rectified({ ...scan, geometry: { ...scan.geometry, ...changes } }))
  expect(await upright({})).toBeLessThan(await upright({ tilt: -4 }))
  expect(await upright({})).toBeLessThan((await upright({ roll: 3 })) / 3)
})

test.each(['nikon-mirrored', 'rtk', 'ctpd'])('some rows of %s are those of the whole view', async (name) => {
  const [{ lineIntegrals }] = (await open(name)).channels
  expect(await lineIntegrals(3, [2, 3])).toEqual((await lineIntegrals(3)).slice(2 * 48, 5 * 48))
})

test.each(['nikon-mirrored', 'skyscan', 'rtk-leaning', 'ctpd', 'xa'])(
  '%s reconstructs with each sphere in its place',
  async (name) => {
    const recipe = { method: 'fbp', units: 'mu', size: [40, 40, 8], voxel: [4, 4, 4] } as const
    const [image] = (await run(await openDevice('cpu'), await open(name), recipe)).maps
    const [body, ...spheres] = LOPSIDED
    for (const { centre, value } of spheres) expect(meanNear(image, centre, 7) - body.value).toBeCloseTo(value, 2.6)
  },
)

test.each([
  ['nikon', { kVp: 160, anode: 'W', filters: [{ material: 'Cu', mm: 0.25 }] }],
  [
    'skyscan',
    {
      kVp: 80,
      filters: [
        { material: 'Al', mm: 0.5 },
        { material: 'Cu', mm: 0.038 },
      ],
    },
  ],
  ['phoenix', { kVp: 120, filters: [{ material: 'Cu', mm: 0.2 }] }],
  ['nexus', { spectrum: [[53, 1]] }],
  ['ctpd', { kVp: 120 }],
  ['dx', { kVp: 90, filters: [{ material: 'Al', mm: 2.5 }] }],
  ['breast', { kVp: 30, anode: 'Rh', filters: [{ material: 'Ag', mm: 0.05 }] }],
])('the beam of %s comes along', async (name, beam) => {
  expect((await open(name)).channels[0].beam).toMatchObject(beam)
})

test('a tube that cannot be modelled, or a filter that cannot be read, gets a warning', async () => {
  const portal = await open('portal')
  expect(portal.channels[0].beam).toBeUndefined()
  expect(portal.warnings().join()).toMatch(/cannot be modelled/)
  const warnings = []
  expect(beamOfTube({ kVp: 90, filters: 'Al+Cu' }, 'a.log', warnings)).toMatchObject({ kVp: 90, filters: [] })
  expect(warnings[0]).toMatch(/"Al\+Cu" was not understood/)
})

test("a scanner's side file comes before DICOM slices in its folder", async () => {
  const both = edited('nikon')
  cpSync(at('chest'), join(both, 'slices'), { recursive: true })
  expect(await holdsImages(both)).toBe(false)
})
