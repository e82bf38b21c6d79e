import { join } from 'node:path'
import { expect } from 'vitest'
import { range } from '../../core/base/numbers'
import { browserTest, PATIENCE } from '../support/app'
import { at, openFolderInBrowser, openInBrowser, pointAt, protocol, setUp, shot, sliceView } from '../support/app-page'
import { near, textOf } from '../support/app-review'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../support/dicom-series'
import { INSERT, WATER_MU, writeDiscScan } from '../support/disc-scan'

browserTest('the preview is of the slice that was chosen, before and after', async ({ page, folder }) => {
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

  // Raw data stand beside Standard, once they are made any other way.
  await openInBrowser(page, writeDiscScan(folder))
  await status.getByText('Slice 5 of 8').waitFor()
  const before = page.locator('.view', { has: page.getByRole('img', { name: 'Before' }) })
  expect(await before.count()).toBe(0)
  await setUp(page, 'sirt', { Iterations: '1' })
  await textOf(before).toContain('Before: Standard')
  await status.getByLabel('Slice to preview').fill('6')
  const insertIn = (view) =>
    expect.poll(async () => {
      await pointAt(page, ...at(INSERT.x, INSERT.y))
      return parseFloat((await view.locator('strong').allInnerTexts())[0])
    }, PATIENCE)
  await insertIn(before).toSatisfy(near(2 * WATER_MU, 0.002))
  await insertIn(page.getByTestId('probe')).toBeLessThan(1.85 * WATER_MU)
  await shot(page, 'raw-before')
})
