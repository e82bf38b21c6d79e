import { readFileSync, writeFileSync } from 'node:fs'
import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { at, button, openInBrowser, shot, valueAt } from '../support/app-page'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'

browserTest('a wrong axis is put right with one click, in a result and in the set-up', async ({ page, folder }) => {
  const file = writeDiscScan(folder)
  writeFileSync(file, readFileSync(file, 'utf8').replace('31.5', '27.5'))
  await openInBrowser(page, file)
  const warning = page.getByText(/rotation axis at column 31.\d+, not at 27.5/)
  await button(page, 'Correct it').waitFor()
  await page.getByText(/About \d+ s/).waitFor()
  expect(await warning.innerText()).not.toContain('--set')
  await shot(page, 'cure-offered')

  await button(page, 'Reconstruct').click()
  await button(page, 'Correct it and run again').waitFor()
  await shot(page, 'cure-in-result')
  await button(page, 'Correct it and run again').click()
  await warning.waitFor({ state: 'detached' })
  await button(page, 'Export…').waitFor()
  expect(await warning.count()).toBe(0)

  await button(page, 'Back to set-up').click()
  await button(page, 'Reset axis').click()
  await button(page, 'Correct it').click()
  await warning.waitFor({ state: 'detached' })
  await expect.poll(async () => (await valueAt(page, ...at(0, -25))).value / WATER_MU, PATIENCE).toBeCloseTo(1, 1)
})
