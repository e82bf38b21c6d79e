import { Device } from '../../../core/device/device'
import { openBackend } from '../../../electron/engine/open-backend'
import { printFigures, sections, type Measure } from '../page'
import { errorAgainstDose, measuredScan, unseenPhantoms } from './denoiser'
import { gpsr } from './gpsr'
import { pnpg } from './pnpg'
import { robustNewton } from './robust-newton'
import { errorAgainstViews, measuredDiscs } from './views'

const REMARKS = `Settings are the defaults unless a row names others. The papers' objects are not public, so compare directions and sizes,
not digits.`

/** Our own tables, then our figures beside the papers'. */
async function measureAndPrint(name: string, tables: ((device: Device) => Promise<string>)[], papers: Measure[]) {
  const parts = []
  const device = new Device(await openBackend('cpu'))
  for (const table of tables) parts.push(`${await table(device)}\n`)
  await device.backend.close()
  parts.push(...(await sections(papers, '###')))
  printFigures(name, REMARKS, parts)
}

export const printFewViewsFigures = () => measureAndPrint('few-views', [errorAgainstViews, measuredDiscs], [pnpg, gpsr])

export const printDenoisingFigures = () =>
  measureAndPrint('denoising', [unseenPhantoms, measuredScan, errorAgainstDose], [robustNewton])
