import { cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { openBeamIn } from '../../../../core/data/scan/scan'
import { holdsImages } from '../../../../electron/dicom/kinds'
import { describeScan } from '../../../../electron/workers/tasks/describe-scan'
import { sinoptic } from '../../../support/command-line'
import { openDevice } from '../../../support/devices'
import { EXACT, misfit, scannerFolders } from '../../../support/scanner-folders'
import { meanNear, run } from '../../../support/scans'
import { scratchFolder } from '../../../support/scratch'

const { at, open, edited } = scannerFolders('dicom')

test('CT-PD gives its helix, its water value, and the photons of each view and column', async () => {
  const { geometry, channels, waterMu, origin } = await open('ctpd')
  expect([geometry.feedPerView, waterMu, origin.attributes.PatientID]).toEqual([expect.closeTo(-0.8, 2), 0.02, 'P1'])
  expect(channels[0].angles[143] - channels[0].angles[0]).toBeCloseTo(-143 * 7.5, 3)
  expect(openBeamIn(channels[0], 5)[48 + 30] / (3 * 90_000)).toBeCloseTo(1, 5)
  const [counts, integrals] = [await channels[0].counts(5), await channels[0].lineIntegrals(5)]
  expect(Math.log((3 * 90_000) / counts[6 * 48 + 30])).toBeCloseTo(integrals[6 * 48 + 30], 4)
})

test('two sources are two channels, each with its own water value', async () => {
  const scan = await open('ctpd-dual')
  expect(scan.channels.map(({ beam }) => beam.kVp)).toEqual([140, 80])
  expect(scan.geometry.patientPosition).toBe('FFS')
  const recipe = { method: 'fbp', size: [24, 24, 1], voxel: [6, 6, 6], settings: { channel: 2 } } as const
  const [image] = (await run(await openDevice('cpu'), scan, recipe)).maps
  expect(Math.abs(meanNear(image, [0, 0], 8) + 200)).toBeLessThan(25)
})

test('a second source with a smaller detector opens on request', async () => {
  const first = await open('ctpd-unequal')
  expect([first.geometry.columns, first.warnings().join()]).toEqual([48, expect.stringContaining('--series p2')])
  expect((await open('ctpd-unequal', 'p2')).geometry.columns).toBe(30)
  await expect(open('ctpd-unequal', '9')).rejects.toThrow(/no series "9"/)
})

test('inspect takes the --series that its own warning names', () => {
  const { stdout } = sinoptic(at(), 'inspect', 'ctpd-unequal', '--series', 'p2', '--json')
  expect(JSON.parse(stdout).columns).toBe(30)
})

test('projections open from a zip file or from one of their files, and without a damaged one', async () => {
  const copy = edited('ctpd')
  const names = readdirSync(copy)
  truncateSync(join(copy, names[3]), 900)
  const zip = join(scratchFolder(), 'scan.zip')
  writeFileSync(zip, zipSync(Object.fromEntries(names.map((name) => [name, readFileSync(join(copy, name))]))))
  for (const scan of [await open(zip), await open(join(copy, names[0]))]) {
    expect([scan.channels[0].angles.length, scan.warnings().join()]).toEqual([143, expect.stringContaining(names[3])])
    expect(await misfit(scan)).toBeLessThan(EXACT)
  }
})

test('a few radiographs stay images, and stay within reach beside a scan', async () => {
  expect(await holdsImages(at('chest'))).toBe(true)
  const both = edited('xa')
  cpSync(at('chest'), join(both, 'chest'), { recursive: true })
  expect([await holdsImages(both), await holdsImages(both, 'p1'), await holdsImages(both, 'other')]).toEqual([
    false,
    false,
    true,
  ])
})

test('the app opens each source that has a detector of its own', async () => {
  expect((await describeScan({ source: at('ctpd-unequal') })).map(({ scan }) => scan.part)).toEqual(['p1', 'p2'])
})

test("a disc's DICOMDIR leads to its projections, however the disc is mounted", async () => {
  const disc = edited('ctpd-frames')
  writeFileSync(join(disc, 'dicomdir.;1'), '')
  expect((await open(join(disc, 'dicomdir.;1'))).channels[0].angles).toHaveLength(48)
})
