import { cpSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { NeedsSetUp } from '../../../../core/base/errors'
import { guessScanFile } from '../../../../core/formats/scans/folders/guess'
import { nodeFiles } from '../../../../electron/files/node-files'
import { describeScan } from '../../../../electron/workers/tasks/describe-scan'
import { outsideData } from '../../../support/outside-data'
import { ESTIMATED, misfit, scannerFolders } from '../../../support/scanner-folders'
import { scratchFolder } from '../../../support/scratch'
import { testWithData } from '../../../support/test-with-data'

const { at, open, edited } = scannerFolders('folders')

test('a plain folder is sorted by number, with its flats averaged and the angles of its flats left out', async () => {
  for (const path of ['tiff', 'tiff/Angles.csv']) {
    const scan = await open(path)
    expect(await misfit({ ...scan, geometry: { ...scan.geometry, pixelSize: [4, 4] } })).toBeLessThan(ESTIMATED)
    expect(scan.warnings().join()).toMatch(/48 angles for 45 views.*parallel beam was assumed/)
  }
})

test.each([
  ['full', 6],
  ['closed', 6],
  ['half', 4],
])('a %s turn with no angles is known by its ends', async (name, step) => {
  expect((await open(`sinogram-${name}`)).channels[0].angles[10]).toBeCloseTo(10 * step, 9)
})

test.each(['sinogram-short', 'raw', 'raw/stack.bin'])('%s needs the set-up form', async (name) => {
  await expect(open(name)).rejects.toBeInstanceOf(NeedsSetUp)
})

test('a damaged file is named, and does not lead to the form', async () => {
  const copy = edited('sinogram-short')
  truncateSync(join(copy, 'slice0.tif'), 1000)
  await expect(open(copy)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('slice0.tif'),
  })
})

test('the form starts from what the folder shows, and that opens as a scan file', async () => {
  const { folder, shape, ...guess } = await guessScanFile(nodeFiles(), edited('tiff'))
  expect(shape).toEqual([45, 12, 48])
  expect(guess.channels[0]).toMatchObject({
    data: 'Tomo/dark_nut_*.tif',
    kind: 'counts',
    dark: 'dark_nut_dark_*.TIFF',
  })
  writeFileSync(
    join(folder, 'scan.json'),
    JSON.stringify({ ...guess, geometry: { ...guess.geometry, type: 'parallel', pixelSize: 4 } }),
  )
  expect(await misfit(await open(folder))).toBeLessThan(ESTIMATED)
})

test('the layout of headerless data is guessed from their bytes', async () => {
  const { channels, shape } = await guessScanFile(nodeFiles(), at('raw'))
  expect(channels[0].raw).toEqual({ type: 'uint16', byteOrder: 'big', rows: 12, columns: 48, offset: 100 })
  expect(shape).toEqual([60, 12, 48])
})

testWithData('measured folders give the angles and axes that their credits state', async () => {
  const [pin, rods] = [
    await open(outsideData('measured/diamond-parallel-tiff-stack')),
    await open(outsideData('measured/neutron-parallel-rings')),
  ]
  expect([0, 90].map((view) => pin.channels[0].angles[view])).toEqual([-88.2, expect.closeTo(91.8, 3)])
  expect(Math.abs(pin.geometry.centre[0] - 85.8)).toBeLessThan(0.3)
  expect(rods.channels[0].angles[458]).toBeCloseTo(360, 9)
  expect(Math.abs(rods.geometry.centre[0] - 245)).toBeLessThan(0.3)
  const { shape, channels } = await guessScanFile(nodeFiles(), outsideData('measured/mv-tomosynthesis-rando'))
  expect([shape, channels[0].raw.type]).toEqual([[11, 512, 512], 'uint8'])
})

test('the app opens each scan in a folder of them, and says which did not', async () => {
  const batch = scratchFolder()
  cpSync(at('phoenix'), join(batch, 'phoenix'), { recursive: true })
  expect((await open(batch)).geometry.type).toBe('cone')
  for (const name of ['nikon', 'tiff']) cpSync(at(name), join(batch, name), { recursive: true })
  await expect(open(batch)).rejects.toThrow(/holds 3 scans/)
  rmSync(join(batch, 'phoenix/plug00002.tif'))
  const found = await describeScan({ source: batch })
  expect(found.map(({ scan }) => scan.part)).toEqual(['nikon', 'tiff'])
  expect(found[0].scan.warnings.at(-1)).toMatch(/plug.pca.*Number 2 is missing/)
})
