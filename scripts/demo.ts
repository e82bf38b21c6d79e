// Reconstructs a simulated head twice, without and with beam-hardening correction.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { messageOf } from '../core/base/errors'
import { builtInScan } from '../core/data/phantoms/built-in'
import { Device } from '../core/device/device'
import { reconstruct } from '../core/engine/reconstruct'
import { encodePng } from '../core/formats/volume-out/png'
import { showProgress } from '../electron/cli/progress'
import { openBackend, withWarningsOf } from '../electron/engine/open-backend'
import { writeResult } from '../electron/engine/write-result'
import { ROOT } from '../electron/files/paths'
import { sideBySide } from './figures/side-by-side'

const RUNS = { uncorrected: 'fbp', corrected: 'osc-tv-poly' }

async function main(): Promise<void> {
  mkdirSync(join(ROOT, 'out'), { recursive: true })
  const folder = mkdtempSync(join(ROOT, 'out', 'demo-'))
  const shown = (name: string) => relative(process.cwd(), join(folder, name))
  const scan = builtInScan('head')
  console.log(`${scan.name}. Sinoptic is not a certified medical device.`)
  const pictures = []
  for (const [name, method] of Object.entries(RUNS)) {
    const backend = await openBackend('auto')
    const job = reconstruct(scan, { method }, new Device(backend))
    const result = withWarningsOf(backend, await showProgress(job).finally(() => backend.close()))
    await writeResult(result, join(folder, name), 'dicom')
    const [{ grid, axes, values }] = result.maps
    const volume = { grid, axes, values: values.subarray(0, values.length) }
    pictures.push({ caption: name, volume, window: [-120, 160] as const })
    console.log(
      `${name}, by ${method} in ${result.report.seconds.toFixed(1)} s: ${shown(name)} (DICOM series, preview.png, report.json)`,
    )
  }
  writeFileSync(join(folder, 'before-and-after.png'), encodePng(sideBySide(pictures)))
  console.log(`Side by side, from -120 to 160 HU: ${shown('before-and-after.png')}`)
}

main().catch((error: unknown) => {
  console.error(`The demo failed: ${messageOf(error)}`)
  process.exitCode = 1
})
