import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { guessScanFile } from '../../../../core/formats/scans/folders/guess'
import { openScan } from '../../../../electron/engine/open-scan'
import { nodeFiles } from '../../../../electron/files/node-files'
import { outsideData } from '../../../support/outside-data'
import { scratchFolder, sharedFolder } from '../../../support/scratch'
import { testWithData } from '../../../support/test-with-data'

const at = sharedFolder()
beforeAll(() => void execFileSync('/usr/bin/python3', [join(__dirname, 'write-pictures.py'), at()]))

async function open(path) {
  const scan = await openScan(path)
  onTestFinished(() => scan.close())
  return scan
}

/** The largest error of view 10, in the grey levels that were written. */
async function errorOf({ channels: [channel] }) {
  const integrals = await channel.lineIntegrals(10)
  const written = (pixel) => 150 + 2 * Math.floor(pixel / 24) + 3 * (pixel % 24)
  return Math.max(...range(8 * 24).map((pixel) => Math.abs(250 * Math.exp(-integrals[pixel]) - written(pixel))))
}

test.each(['grey', 'rgb', 'alpha', 'rgba', 'palette', 'deep', 'previews'])(
  'the folder %s reads exactly',
  async (name) => {
    const scan = await open(at(name))
    expect(await errorOf(scan)).toBeLessThan(1e-3)
    expect(scan.warnings().join()).not.toMatch(/JPEG/)
  },
)

test.each(['jpeg', 'jpeg-rgb/view_3.JPEG'])('%s reads nearly, and is said to be lossy', async (name) => {
  const scan = await open(at(name))
  expect(await errorOf(scan)).toBeLessThan(2.5)
  expect(scan.warnings().join()).toMatch(/JPEG.*lossy/)
})

test('the form is given the pictures as views, and a scan file names them', async () => {
  const folder = scratchFolder()
  cpSync(at('deep'), folder, { recursive: true })
  const { geometry, channels } = await guessScanFile(nodeFiles(), folder)
  expect(channels[0]).toMatchObject({ data: 'view_*.png', flat: 'flat.png', kind: 'counts' })
  const file = { format: 'sinoptic-scan/1', modality: 'CT', geometry: { type: 'parallel', ...geometry }, channels }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(file))
  expect(await errorOf(await open(join(folder, 'scan.json')))).toBeLessThan(1e-3)
})

test.each([
  ['grey', 'view_10.png'],
  ['jpeg', 'view_10.jpg'],
])('a view of %s that was cut short is named', async (name, file) => {
  const folder = scratchFolder()
  cpSync(at(name), folder, { recursive: true })
  writeFileSync(join(folder, file), readFileSync(join(folder, file)).subarray(0, -24))
  await expect(open(folder).then(errorOf)).rejects.toThrow(`${file} cannot be read`)
})

test('a beamline’s NeXus file gives its frames, and the angles that were measured', async () => {
  const scan = await open(at('beamline.nxs'))
  expect(scan.channels[0].angles).toEqual(range(12).map((view) => 15 * view))
  expect(await errorOf(scan)).toBeLessThan(1e-3)
  expect(scan.warnings().join()).toMatch(/b_theta" was taken as the angles/)
})

testWithData('Diamond’s DIAD file has 3001 views between its flats and darks', async () => {
  const { angles, openBeam } = (await open(outsideData('measured/diamond-nexus-diad'))).channels[0]
  expect([angles.length, Math.round(angles[0]), Math.round(angles.at(-1))]).toEqual([3001, 90, 270])
  expect(openBeam.reduce((all, count) => all + count) / openBeam.length).toBeCloseTo(45317 - 99, -1)
})
