import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { FORMATS } from '../../../../../core/data/result/result'
import { sinoptic } from '../../../../support/command-line'
import { writeDiscScan } from '../../../../support/disc-scan'
import { scratchFolder } from '../../../../support/scratch'
import { placedMap, resultOf, written } from '../../../../support/written-results'

test('every format holds the map of resolution, in mm', async () => {
  const map = placedMap({ name: 'resolution', quantity: { kind: 'resolution' }, unit: 'mm' }, ([x]) => x / 4)
  for (const format of FORMATS) {
    const { folder, report } = await written(resultOf([placedMap(), map]), format)
    expect(report.maps.resolution.unit).toBe('mm')
    expect(readdirSync(folder)).toContain(report.maps.resolution.path.replace(/\/$/, ''))
  }
})

test('the command line writes it as DICOM that reads back as the width asked for', () => {
  const folder = scratchFolder()
  const settings = ['--set', 'fwhm=6', '--set', 'iterations=2', '--size', '32,32,1', '--voxel', '2']
  expect(
    sinoptic(folder, 'reconstruct', writeDiscScan(folder), '--method', 'pwls', ...settings, '--out', 'made').status,
  ).toBe(0)
  expect(sinoptic(folder, 'convert', 'made/resolution', '--format', 'npy', '--out', 'read').status).toBe(0)
  const [{ unit, path }] = Object.values(JSON.parse(readFileSync(join(folder, 'read', 'report.json'), 'utf8')).maps)
  const bytes = readFileSync(join(folder, 'read', path)).subarray(-4 * 32 * 32)
  expect(unit).toBe('mm')
  expect(bytes.readFloatLE(4 * (32 * 20 + 12)) / 6).toBeCloseTo(1, 0.8)
  expect(bytes.readFloatLE(0)).toBeCloseTo(0, 3)
})
