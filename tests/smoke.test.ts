import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sandbox } from './support/app'
import { startJob, valueAt } from './support/app-page'
import { sinoptic } from './support/command-line'
import { INSERT, WATER_MU, writeDiscScan } from './support/disc-scan'
import { startInstalled } from './support/installed-app'

// These need no outside tool, so they run on Windows and macOS as they do on Linux.

function scanIn(folder: string) {
  mkdirSync(join(folder, 'Röntgen scans'))
  return writeDiscScan(join(folder, 'Röntgen scans'))
}

test('the command line writes DICOM and reads it back, through names with spaces and accents', () => {
  const { folder } = sandbox()
  function run(...args: string[]) {
    const { status, stdout, stderr } = sinoptic(folder, ...args)
    expect(status, stderr).toBe(0)
    return stdout
  }
  const result = join(folder, 'my résult')
  run('reconstruct', scanIn(folder), '--method', 'fbp', '--set', `waterMu=${WATER_MU}`, '--out', result)
  expect(readdirSync(join(result, 'image'))).toHaveLength(8)
  const { mean } = JSON.parse(run('measure', result, '--sphere', `${INSERT.x},${INSERT.y},2,1.4`, '--json'))
  expect(Math.abs(mean - 1000)).toBeLessThan(30)
})

test('an installed app reconstructs', async ({ skip }) => {
  const executable = process.env.SINOPTIC_INSTALLED_APP || skip('SINOPTIC_INSTALLED_APP names no program')
  const { folder, env } = sandbox()
  const { page } = await startInstalled(executable, [scanIn(folder)], { env })
  await startJob(page, 'fbp', { 'Water’s attenuation': `${WATER_MU}` })
  expect(Math.abs((await valueAt(page, 0, 0.2)).value)).toBeLessThan(30)
})
