import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Device } from '../../../core/device/device'
import { openBackend } from '../../../electron/engine/open-backend'
import { ROOT } from '../../../electron/paths'
import { sections, type Measure } from '../page'
import { errorAgainstDose, measuredScan, unseenPhantoms } from './denoiser'
import { gpsr } from './gpsr'
import { pnpg } from './pnpg'
import { robustNewton } from './robust-newton'
import { errorAgainstViews, measuredDiscs } from './views'

const HEADING = '## Measured figures'

/** Rewrites the last part of a page: our own tables, then our figures beside the papers'. */
async function writeFigures(name: string, tables: ((device: Device) => Promise<string>)[], papers: Measure[]) {
  const parts = [
    `${HEADING}\n\n\`npm run figures -- ${name}\` measures everything below on the CPU, and rewrites this part of the page. Settings are the\ndefaults unless a row names others. The papers' objects are not public, so compare directions and sizes, not digits.\n`,
  ]
  const device = new Device(await openBackend('cpu'))
  for (const table of tables) parts.push(`${await table(device)}\n`)
  await device.backend.close()
  parts.push(...(await sections(papers, '###')))
  const path = join(ROOT, 'docs', `${name}.md`)
  writeFileSync(path, readFileSync(path, 'utf8').split(HEADING)[0] + parts.join('\n'))
}

export const writeFewViewsFigures = () => writeFigures('few-views', [errorAgainstViews, measuredDiscs], [pnpg, gpsr])

export const writeDenoisingFigures = () =>
  writeFigures('denoising', [unseenPhantoms, measuredScan, errorAgainstDose], [robustNewton])
