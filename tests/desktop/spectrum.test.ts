import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest } from '../support/app'
import { button, openInBrowser, protocol, shot, startJob, valueAt } from '../support/app-page'
import { sinoptic } from '../support/command-line'

browserTest(
  'a scan with no beam is given its spectrum, which is saved, and then loses its cupping',
  async ({ page, folder, env }) => {
    sinoptic(folder, 'simulate', 'water', '--views', '180', '--out', 'scan')
    const file = join(folder, 'scan', 'scan.json')
    const described = JSON.parse(readFileSync(file, 'utf8'))
    writeFileSync(
      join(folder, 'scan', 'bare.json'),
      JSON.stringify({ ...described, channels: [{ ...described.channels[0], beam: undefined }] }),
    )
    await openInBrowser(page, join(folder, 'scan', 'bare.json'))
    await protocol(page, 'Standard').waitFor()
    expect(await page.locator('option[value=osc-tv-poly]').count()).toBe(0)

    await button(page, 'Spectrum and filters…').click()
    const dialog = page.getByRole('dialog')
    const lastCurve = () => dialog.locator('polyline').last().getAttribute('points')
    const before = await lastCurve()
    await dialog.getByLabel('Anode angle').fill('12')
    await button(page, 'Add a filter').click()
    await dialog.getByLabel('Thickness of filter 2').fill('0,3')
    const { meanEnergy } = JSON.parse(
      sinoptic(folder, 'spectrum', '--kvp', '120', '--anode', 'W', '--filter', 'Al:7', '--filter', 'Cu:0.3', '--json')
        .stdout,
    )
    await dialog.getByText(`${meanEnergy.toFixed(1)} keV`).waitFor()
    expect(await dialog.locator('polyline').count()).toBe(3)
    expect(await lastCurve()).not.toBe(before)
    await shot(page, 'spectrum')

    await dialog.getByLabel('Material of filter 2').fill('coper')
    await dialog.getByRole('alert').getByText(/coper/).waitFor()
    expect(await button(page, 'Use for this scan').isDisabled()).toBe(true)
    await button(page, 'Remove filter 2').click()
    const importTable = (text) =>
      dialog
        .getByLabel('Bowtie profile')
        .setInputFiles({ name: 'bowtie.csv', mimeType: 'text/csv', buffer: Buffer.from(text) })
    await importTable('no numbers')
    await dialog
      .getByRole('alert')
      .getByText(/bowtie.csv/)
      .waitFor()
    await importTable('0;1,5\n10;4\n20;9')
    await button(page, 'Remove (3 rows)').click()

    await button(page, 'Fit to a water scan…').click()
    await page.getByLabel('Path').fill(file)
    await page.getByLabel('Path').press('Enter')
    await page.getByText(/The fit took away/).waitFor()
    expect(Number(await page.getByLabel('Thickness of filter 1').inputValue())).toBeCloseTo(6, 0.5)
    await page.getByLabel('Preset name').fill('Room <b>2</b>')
    await button(page, 'Save preset').click()
    await page.getByText('Saved as "Room <b>2</b>".').waitFor()
    expect(JSON.parse(readFileSync(join(env.SINOPTIC_HOME, 'presets.json'), 'utf8')).presets[0].name).toBe(
      'Room <b>2</b>',
    )

    await button(page, 'Use for this scan').click()
    await page.locator('option[value=osc-tv-poly]').waitFor({ state: 'attached' })
    await shot(page, 'set-up')
    await startJob(page, 'osc-tv-poly')
    await button(page, 'Export…').waitFor()
    for (const right of [0, 0.3]) expect(Math.abs((await valueAt(page, right, 0)).value)).toBeLessThan(8)
  },
)
