import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { browserTest } from '../support/app'
import { button, openInBrowser, shot } from '../support/app-page'
import { tracked } from '../support/pet-tracking'

browserTest('scatter is estimated, and its fit to the tails is shown', async ({ page, folder }) => {
  for (const [name, bytes] of Object.entries(simulatedScanFiles(tracked({ decays: 2e6 }).scanOf())))
    writeFileSync(join(folder, name), bytes)
  await openInBrowser(page, join(folder, 'scan.json'))
  await page.getByTestId('preview-status').getByText('The middle slice').waitFor()
  await shot(page, 'scatter-set-up')
  await button(page, 'Reconstruct').click()
  await button(page, 'Export…').waitFor()
  await page.getByText('How it was made').click()
  const plot = page.getByRole('img', { name: 'Counts and scatter across the patient' })
  await plot.scrollIntoViewIfNeeded()
  await shot(page, 'scatter-fit')
  expect(await plot.locator('canvas').count()).toBe(1)
  expect(await page.getByText(/^Scatter is \d+% of the counts/).count()).toBe(1)
})
