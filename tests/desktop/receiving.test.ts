import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { fill, orthancIn } from '../support/app-pacs'
import { button, shot, sliceView } from '../support/app-page'
import { launchServer } from '../support/browser.mjs'
import { writeDicom } from '../support/dicom-series'
import { writeDiscScan } from '../support/disc-scan'
import { freePort, isListening } from '../support/pacs-servers'
import { pathsOf, seriesCalled, seriesIn, storescu } from '../support/receiving'

/** The last is 1366 x 768 at 150%. */
async function shots(page, name: string) {
  if (!process.env.SINOPTIC_SHOTS) return
  for (const [width, height] of [
    [1920, 1080],
    [911, 512],
    [1366, 768],
  ]) {
    await page.setViewportSize({ width, height })
    await shot(page, `receiving-${name}-${width}`)
  }
}

browserTest('a scanner is connected, a rule is tried on its series, and a person releases what waits', async (app) => {
  const { page, folder, env } = app
  const [pacs, port] = [await orthancIn(folder), await freePort()]
  const series = [
    seriesCalled(folder, 'Chest 2.0', 3),
    seriesCalled(folder, 'Chest lung', 2, { SliceThickness: 0.6, ConvolutionKernel: 'B70f' }),
    seriesCalled(folder, 'Chest late phase', 5).toSpliced(2, 1),
  ]
  writeDicom(series.flat())
  const [chest, lung, gap] = series.map(pathsOf)
  const tab = (name: string) => page.getByRole('tab', { name }).click()
  const row = (list: string, text: string) =>
    page.getByRole('list', { name: list }).locator('> li').filter({ hasText: text })

  await button(page, 'Receiving').click()
  await tab('Set-up')
  await page.getByLabel('Port').fill(String(port))
  await page.getByLabel('Quiet time').fill('0,3')
  await button(page, 'Add a caller').click()
  await page.getByLabel('AE title of caller 1').fill('CT1')
  await page.getByLabel('Address of caller 1').fill('scanner')
  await button(page, 'Save').click()
  await page.getByText('after the @ comes an IP address').waitFor()
  await page.getByLabel('Address of caller 1').fill('127.0.0.1')
  mkdirSync(join(folder, 'raw'))
  await button(page, 'Watch a folder…').click()
  await page.getByLabel('Path').fill(join(folder, 'raw'))
  await button(page, 'Choose this folder').click()
  await page.getByTitle(join(folder, 'raw')).waitFor()
  await button(page, 'Save').click()
  await page.getByText('Saved.').waitFor()
  expect(await isListening(port)).toBe(false)
  await button(page, 'Turn on').click()
  await page.getByText(`On as SINOPTIC, port ${port}, this computer only`).waitFor()
  await shots(page, 'set-up')
  expect((await storescu(port, [...chest, ...lung], '-aet', 'CT1')).stored).toBe(5)
  await tab('Series')
  await row('Done', 'Chest lung').waitFor()

  await tab('Rules')
  await button(page, 'Add a rule…').click()
  await fill(page, { Name: 'Quiet chest', 'Series description': 'chest*' })
  await page.getByText('It would take 2 of the 2 series here.').waitFor()
  await fill(page, { 'From (mm)': '1,5' })
  await page.getByText('It would take 1 of the 2 series here.').waitFor()
  await page.getByLabel('Protocol').selectOption('Low dose')
  await button(page, 'Add…').click()
  await fill(page, { Name: 'Archive', Host: '127.0.0.1', Port: pacs.dicomPort, 'AE title of the PACS': 'PACS' })
  await button(page, 'Save').last().click()
  await expect.poll(() => page.getByLabel('Send to').inputValue(), PATIENCE).toBe('Archive')
  await shots(page, 'rule')
  await button(page, 'Save').click()
  await row('Rules', 'Quiet chest').waitFor()
  await button(page, 'Add a rule…').click()
  await fill(page, { Name: 'Raw scans', 'Station or AE title': 'raw' })
  await page.getByLabel('Protocol').selectOption('Standard')
  await button(page, 'Save').click()
  await row('Rules', 'Raw scans').waitFor()
  await shots(page, 'rules')

  await tab('Series')
  await row('Done', 'Chest 2.0').getByRole('button').click()
  await button(page, 'Process now').click()
  await storescu(port, gap, '-aet', 'CT1')
  mkdirSync(join(folder, 'raw', 'Disc'))
  writeDiscScan(join(folder, 'raw', 'Disc'))
  await row('Waiting for you', 'Chest late phase').getByText('1 slice is missing').waitFor()
  await row('Waiting for you', 'Disc').getByText('names no patient').waitFor()
  // This Orthanc does not know the node, and aborts a request for storage commitment.
  await row('Done', 'Chest 2.0').getByRole('button', { expanded: false }).click()
  await page.getByText('The PACS confirmed the result’s images as they were sent.').waitFor()
  expect(await seriesIn(pacs)).toEqual([['Chest 2.0, Low dose', 3]])

  await button(page, 'Open the result').nth(1).click()
  await sliceView(page).waitFor()
  await button(page, 'Receiving 2').click()
  await shots(page, 'series')
  await button(page, 'Name the patient…').click()
  await fill(page, { 'Patient name': 'Disc, Dora', 'Patient ID': 'D1' })
  await shots(page, 'release')
  await button(page, 'Send').click()
  await row('Done', 'Disc, Dora').waitFor()
  await button(page, 'Send…').click()
  await button(page, 'Send').click()
  await row('Done', 'Chest late phase').waitFor()
  const filed = (await pacs.headers()).map(({ PatientID, SeriesDescription }) => `${PatientID} ${SeriesDescription}`)
  expect([...new Set(filed)].sort()).toEqual([
    expect.stringMatching(/^D1 .*Standard/),
    'P1 Chest 2.0, Low dose',
    'P1 Chest late phase, Low dose',
  ])
  await tab('Log')
  await page.getByRole('cell', { name: 'decided' }).first().waitFor()
  await shots(page, 'log')

  await app.stop()
  const again = await launchServer([], { env })
  onTestFinished(() => again.stop())
  await expect.poll(() => isListening(port), PATIENCE).toBe(true)
  await page.goto(again.address)
  await button(page, 'Turn off').click()
  await button(page, 'Turn on').waitFor()
  expect(await isListening(port)).toBe(false)
})
