// Reconstructs a simulated head twice, without and with the correction for hardening by bone.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { messageOf } from '../core/base/errors'
import { builtInScan } from '../core/data/phantoms/built-in'
import { Device } from '../core/device/device'
import { encodePng } from '../core/formats/volume-out/png'
import { showProgress } from '../electron/cli/progress'
import { openBackend, withWarningsOf } from '../electron/engine/open-backend'
import { writeResult } from '../electron/engine/write-result'
import { ROOT } from '../electron/files/paths'
import { startTask } from './figures/run-task'
import { sideBySide } from './figures/side-by-side'

const RUNS = { uncorrected: 'Standard', corrected: 'Reduce beam hardening' }

async function main(): Promise<void> {
  mkdirSync(join(ROOT, 'out'), { recursive: true })
  const folder = mkdtempSync(join(ROOT, 'out', 'demo-'))
  const shown = (name: string) => relative(process.cwd(), join(folder, name))
  const scan = builtInScan('clinical-head')
  console.log(`${scan.name}. Sinoptic is not a certified medical device.`)
  const pictures = []
  for (const [name, task] of Object.entries(RUNS)) {
    const backend = await openBackend('auto')
    const job = startTask(task, { scan }, new Device(backend))
    const result = withWarningsOf(backend, await showProgress(job).finally(() => backend.close()))
    await writeResult(result, join(folder, name), 'dicom')
    const [{ grid, axes, values }] = result.maps
    const volume = { grid, axes, values: values.subarray(0, values.length) }
    pictures.push({ caption: name, volume, window: [0, 80] as const })
    console.log(
      `${name}, by "${task}" in ${result.report.seconds.toFixed(1)} s: ${shown(name)} (DICOM series, preview.png, report.json)`,
    )
  }
  writeFileSync(join(folder, 'before-and-after.png'), encodePng(sideBySide(pictures, 512)))
  console.log(`Side by side, in the brain window of 0 to 80 HU: ${shown('before-and-after.png')}`)
}

main().catch((error: unknown) => {
  console.error(`The demo failed: ${messageOf(error)}`)
  process.exitCode = 1
})
