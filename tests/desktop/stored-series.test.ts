import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { browserTest, PATIENCE, sandbox } from '../support/app'
import { button } from '../support/app-page'
import { near, setWindow, textOf, viewOf } from '../support/app-review'
import { launchServer } from '../support/browser.mjs'
import { ctSeries, ramp, writeDicom } from '../support/dicom-series'

browserTest('the first release’s “View as it is” opens in the viewer, with its files or without', async ({ page }) => {
  const { folder, env } = sandbox()
  const [workspace, series] = [join(env.SINOPTIC_HOME, 'workspace'), join(folder, 'series')]
  cpSync(join(__dirname, '..', 'stored', 'workspace-1-series'), workspace, { recursive: true })
  const record = join(workspace, 'inputs', readdirSync(join(workspace, 'inputs'))[0], 'input.json')
  writeFileSync(record, JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), source: series }))
  const server = await launchServer([], { cwd: folder, env })
  onTestFinished(() => server.stop())
  await page.goto(server.address)

  const [list, axial] = [page.getByRole('navigation'), viewOf(page, 'axial', [8, 8])]
  async function showsRamp() {
    await textOf(axial.frame).toMatch(/Ramp, Rita.*Slice 2 of 3/)
    await setWindow(page, 51, ramp([-4.5, 6.5, 2]))
    await axial.grey([2, 0]).toSatisfy(near(127.5 + 5 * 6, 3))
    await textOf(page.getByRole('region', { name: 'Measurements' })).toMatch(/5(\.0+)? mm/)
  }
  await showsRamp()
  await list.getByText('Axial').click()
  await page.getByText('Its results are still here.').waitFor()

  writeDicom(ctSeries(series, [0, 2, 4], { Columns: 8, Rows: 8, PixelSpacing: [1, 1], SeriesDescription: 'Axial' }))
  await button(page, 'Try again').click()
  await showsRamp()
  await list.getByText('1. View as it is').click()
  await button(page, 'Back to set-up').waitFor()
  await showsRamp()
  await expect.poll(() => list.locator('.entry').count(), PATIENCE).toBe(2)
})
