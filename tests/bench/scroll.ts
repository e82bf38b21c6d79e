import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { built } from '../../electron/files/paths'
import { writeSeries } from './dicom-import'
import { installed, printTable, temporaryFolder } from './measure'

export async function scroll() {
  using folder = temporaryFolder()
  if (!installed('chromium') || !writeSeries(folder.path, 500)) {
    return console.log('\nThe viewer is skipped: it needs chromium and python3-pydicom.')
  }
  // Playwright cannot be bundled, so the browser is driven by a script of its own.
  const script = built('..', 'tests', 'bench', 'scroll-page.mjs')
  const env = { ...process.env, SINOPTIC_HOME: join(folder.path, 'settings') }
  const rows = execFileSync(process.execPath, [script, join(folder.path, 'series')], { env, encoding: 'utf8' })
  printTable('The viewer on 512 x 512 x 500, three planes at 1366 x 768, with no graphics card', JSON.parse(rows))
}
