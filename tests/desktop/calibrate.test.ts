import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest } from '../support/app'
import { button, openInBrowser, shot, startJob, valueAt } from '../support/app-page'
import { writeWaterScan } from '../support/uncalibrated'

browserTest(
  'a scanner is calibrated, and a scan that was open takes the calibration until it is undone',
  async ({ page, folder }) => {
    await openInBrowser(page, await writeWaterScan(join(folder, 'later'), { radius: 110 }))
    await page.getByText(/a typical clinical CT was assumed/).waitFor()

    await button(page, 'Calibrate scanner').click()
    await button(page, 'Choose the scan…').click()
    await page.getByLabel('Path').fill(await writeWaterScan(join(folder, 'water')))
    await page.getByLabel('Path').press('Enter')
    await button(page, 'Calibrate').click()
    const water = async (name) => parseFloat(await page.getByRole('figure', { name }).locator('dd').first().innerText())
    expect(await water('Before')).toBeGreaterThan(15)
    expect(Math.abs(await water('After'))).toBeLessThan(2)
    await page.getByLabel('Preset name').fill('Room <b>2</b>')
    await button(page, 'Save preset').click()
    await page.getByText(/at 120 kV will be offered it/).waitFor()
    await shot(page, 'calibrate')

    await page.getByText('later', { exact: false }).first().click()
    await page.getByText('("Room <b>2</b>") is in use').waitFor()
    await button(page, 'Undo').click()
    await page.getByText(/a typical clinical CT was assumed/).waitFor()
    await button(page, 'Use it').click()
    await button(page, 'Undo').waitFor()
    await page.getByText(/a typical clinical CT was assumed/).waitFor({ state: 'hidden' })
    await shot(page, 'calibrated')
    await startJob(page, 'fbp', { 'Water correction': 'yes' })
    await button(page, 'Export…').waitFor()
    expect(Math.abs((await valueAt(page, 0, 0)).value)).toBeLessThan(10)
  },
)
