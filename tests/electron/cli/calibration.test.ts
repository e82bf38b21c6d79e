import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { identityOf } from '../../../core/data/scan/scanner-identity'
import { openScan } from '../../../electron/engine/open-scan'
import { calibrationFor } from '../../../electron/settings/calibrations'
import { savePreset } from '../../../electron/settings/presets'
import { BOWTIE } from '../../core/physics/support'
import { sinoptic } from '../../support/command-line'
import { scratchFolder } from '../../support/scratch'
import { writeWaterScan } from '../../support/uncalibrated'

test('a calibration makes water right, and a task takes it where a method only hears of it', async () => {
  const folder = scratchFolder()
  const water = await writeWaterScan(join(folder, 'water'))
  const { fit } = JSON.parse(sinoptic(folder, 'spectrum', '--fit-water', water, '--save', 'Room', '--json').stdout)
  expect(fit.before.waterHu).toBeGreaterThan(15)
  expect(Math.abs(fit.after.waterHu)).toBeLessThan(2)
  expect(fit.after.uniformityHu).toBeLessThan(2)

  const later = await writeWaterScan(join(folder, 'later'), { radius: 60 })
  function run(out, ...options) {
    sinoptic(
      folder,
      'reconstruct',
      later,
      '--out',
      out,
      '--size',
      '32,32,1',
      '--format',
      'npy',
      '--device',
      'cpu',
      ...options,
    )
    const { beams, warnings } = JSON.parse(readFileSync(join(folder, out, 'report.json'), 'utf8'))
    return [Math.round(beams[0].filters[0].mm), warnings.join()]
  }
  const unlinearised = ['--set', 'linearise=false']
  expect(run('task', '--protocol', 'Standard', ...unlinearised)).toEqual([
    6,
    expect.stringMatching(/"Room"\) was used/),
  ])
  expect(run('method', '--method', 'fbp')).toEqual([12, expect.stringMatching(/"Room"\) was not used.*typical/)])
  expect(run('none', '--protocol', 'Standard', '--no-preset', ...unlinearised)[0]).toBe(12)
})

test('a calibration is offered only to its own scanner, voltage and bowtie', async () => {
  const folder = scratchFolder()
  vi.stubEnv('SINOPTIC_HOME', folder)
  const scan = { ...(await openScan(await writeWaterScan(join(folder, 'water')))), machine: 'Maker A' }
  for (const name of ['Old', 'New']) savePreset(name, { kVp: 120 }, identityOf(scan, 0))
  const offered = (changes, ofChannel = {}) =>
    calibrationFor({ ...scan, channels: [{ ...scan.channels[0], ...ofChannel }], ...changes }).calibration?.names
  expect(offered({})).toEqual(['New'])
  expect(offered({ machine: undefined })).toEqual(['New'])
  expect(offered({ machine: 'Maker B' })).toBeUndefined()
  expect(offered({ geometry: { ...scan.geometry, sourceToAxis: 600 } })).toBeUndefined()
  expect(offered({}, { beam: { kVp: 100 } })).toBeUndefined()
  expect(offered({}, { beam: { kVp: 120, filters: [{ material: 'Sn', mm: 0.4 }] } })).toBeUndefined()
  const bowtie = { ...BOWTIE, profile: BOWTIE.profile.map(([angle, mm]) => [angle, 0.8 * mm] as const) }
  const other = await openScan(await writeWaterScan(join(folder, 'head'), { bowtie }))
  expect(calibrationFor(other)).toEqual({ warnings: [expect.stringMatching(/"New".*another shape/)] })
  vi.unstubAllEnvs()
})
