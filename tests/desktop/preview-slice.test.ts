import { join } from 'node:path'
import { expect } from 'vitest'
import { range } from '../../core/base/numbers'
import { browserTest } from '../support/app'
import { openFolderInBrowser, protocol, shot, sliceView } from '../support/app-page'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../support/dicom-series'

browserTest('the preview of a series is of the slice that was chosen, in HU', async ({ page, folder }) => {
  const header = { RescaleSlope: 1, RescaleIntercept: 0, KVP: 120 }
  const files = ctSeries(
    join(folder, 'series'),
    range(12).map((z) => 4 * z),
    header,
  )
  writeDicom(files.map((file, z) => ({ ...file, pixels: range(COLUMNS * ROWS).map(() => 10 * z) })))
  await openFolderInBrowser(page, join(folder, 'series'))
  const status = page.getByTestId('preview-status')
  for (const [task, slice] of [
    ['Low dose', 2],
    ['Reduce beam hardening', 9],
  ]) {
    await protocol(page, task).click()
    await status.getByLabel('Slice to preview').fill(String(slice))
    await status.getByText(`Slice ${slice + 1} of 12`).waitFor()
    await sliceView(page).hover()
    expect(await page.getByTestId('probe').locator('strong').innerText()).toBe(`${10 * slice} HU`)
  }
  await shot(page, 'chosen-slice')
})
