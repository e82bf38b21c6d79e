import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest } from '../support/app'
import { fill, reconstructRawScan } from '../support/app-pacs'
import { button } from '../support/app-page'
import { startWlmscpfs } from '../support/pacs-servers'
import { writeWorklist } from '../support/worklist'
import { readDicom } from '../support/written-results'

browserTest('a raw scan takes its patient and order from the worklist', async ({ page, folder }) => {
  const { port } = await startWlmscpfs(writeWorklist(folder), ['--keep-char-set'])
  const rows = page.getByRole('table', { name: 'Scheduled steps' }).locator('tbody tr')
  await reconstructRawScan(page, folder)
  await button(page, 'Export…').click()
  await button(page, 'Find in the worklist…').click()
  await button(page, 'Add…').click()
  await fill(page, { Name: 'RIS', Host: '127.0.0.1', Port: port, 'AE title of the PACS': 'RIS' })
  await button(page, 'Save').click()
  await rows.first().waitFor()
  expect(await rows.count()).toBe(5)
  expect(await button(page, 'Use this order').isDisabled()).toBe(true)

  await fill(page, { 'Patient name': 'Lee' })
  await page.keyboard.press('Enter')
  await page.getByText('Nothing that is scheduled matches').waitFor()
  await fill(page, { 'Accession number': 'A6' })
  await page.keyboard.press('Enter')
  await button(page, 'Late, Lee').waitFor()

  await fill(page, { 'Patient name': '', 'Accession number': '' })
  await page.getByLabel('Modality').selectOption('')
  await button(page, 'Search').click()
  await rows.filter({ hasText: 'Knee' }).filter({ hasText: 'Same name' }).click()
  await page.getByText('This entry is scheduled for MR').waitFor()
  await rows.filter({ hasText: 'contrast' }).click()
  await button(page, 'Use this order').click()
  await fill(page, { 'New folder': 'filed' })
  await button(page, 'Export').click()
  await page.getByText('Exported to').waitFor()
  const series = join(folder, 'filed', 'image')
  expect(readDicom([join(series, readdirSync(series)[0])])[0]).toMatchObject({
    ...{ PatientName: 'Wang^XiaoDong=王^小東', PatientID: 'P2', StudyInstanceUID: '1.2.8.2', AccessionNumber: 'A2' },
    RequestAttributesSequence: [{ RequestedProcedureID: 'RP2', ScheduledProcedureStepID: 'S2' }],
  })
})
