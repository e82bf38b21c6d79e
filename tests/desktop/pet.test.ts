import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { browserTest, PATIENCE } from '../support/app'
import { button, openInBrowser, shot, valueAt } from '../support/app-page'
import { downloaded, rowsOf, viewOf } from '../support/app-review'
import { PHANTOM } from '../support/pet'
import { cylinder, decayingEvents, eventFiles } from '../support/pet-time'

const textOf = (locator) => expect.poll(() => locator.innerText(), PATIENCE)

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

browserTest('list mode becomes frames that scroll in time', async ({ page, folder }) => {
  const { rows } = decayingEvents([cylinder(5000)], 0.005)
  // Half of the tracer leaves after two minutes.
  const files = eventFiles(rows.filter((row, at) => row[5] < 120 || at % 2 === 0))
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes)
  await openInBrowser(page, join(folder, 'scan.json'))
  await page.getByLabel(/^Frames/).fill('2x60, 1x2min')
  await page.getByTestId('preview-status').getByText('The middle slice').waitFor()
  await shot(page, 'pet-frames-set-up')
  await button(page, 'Reconstruct').click()
  await textOf(page.getByTestId('time')).toBe('Frame 3 of 3, 120 to 240 s')
  const axial = viewOf(page, 'axial', [190, 190])
  await axial.canvas.click()
  await page.keyboard.press('n')
  await textOf(axial.frame).toContain('Frame 1 of 3, 0 to 60 s')
  await page.keyboard.press('e')
  await axial.drag([-45, -45], [45, 45])
  const curve = rowsOf(await downloaded(page, () => button(page, 'Save the time curve as CSV').click()))
  expect(curve.map((row) => row['Time (s)'])).toEqual([30, 90, 180])
  for (const [at, suv] of [1, 1, 0.5].entries()) expect(curve[at]['Mean (SUV)']).toBeCloseTo(suv, 1)
  await shot(page, 'pet-frames')
})
