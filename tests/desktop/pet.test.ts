import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { browserTest } from '../support/app'
import { button, openInBrowser, shot, valueAt } from '../support/app-page'
import { PHANTOM } from '../support/pet'

browserTest('a PET scan is previewed, and reconstructed to Bq/ml', async ({ page, folder }) => {
  const activity = PHANTOM.activity.map((shape) => ({ ...shape, value: 5000 * shape.value }))
  const scan = simulatePet({ ...PHANTOM, activity, acquisition: { calibration: 1e5, duration: 60 } })
  for (const [name, bytes] of Object.entries(simulatedScanFiles(scan))) writeFileSync(join(folder, name), bytes)
  await openInBrowser(page, join(folder, 'scan.json'))
  await page.getByTestId('preview-status').getByText('The middle slice').waitFor()
  await shot(page, 'pet-set-up')
  await button(page, 'Reconstruct').click()
  await button(page, 'Export…').waitFor()
  const { text, value } = await valueAt(page, -0.1, 0.05)
  await shot(page, 'pet-result')
  expect(text).toContain('Bq/ml')
  expect(value / 5000).toBeCloseTo(1, 1)
})
