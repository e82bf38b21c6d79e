import { join } from 'node:path'
import dicomParser from 'dicom-parser'
import type { Page } from 'playwright-core'
import { expect } from 'vitest'
import { browserTest, electronTest, PATIENCE } from '../support/app'
import { addDestination, orthancIn } from '../support/app-pacs'
import { button, drop, protocol, shots, valueAt } from '../support/app-page'
import { sinoptic } from '../support/command-line'

/** The mean HU of a square, whose middle is `right` millimetres from the image's. */
function meanAt(file: Uint8Array, right: number) {
  const image = dicomParser.parseDicom(file)
  const side = image.uint16('x00280011')
  const column = Math.round(side / 2 + right / image.floatString('x00280030'))
  const stored = (at: number) =>
    image.uint16('x00280103') ? image.int16('x7fe00010', at) : image.uint16('x7fe00010', at)
  let total = 0
  for (let at = 0; at < 100; at++)
    total += stored(((side >> 1) - 5 + Math.floor(at / 10)) * side + column - 5 + (at % 10))
  return (total / 100) * image.floatString('x00281053') + image.floatString('x00281052')
}

async function fromDropToPacs({ page, folder }: { page: Page; folder: string }) {
  const orthanc = await orthancIn(folder)
  sinoptic(folder, 'simulate', 'water', '--views', '180', '--out', 'Water phantom')
  await addDestination(page, orthanc.dicomPort)
  await page.evaluate(() => {
    window.clicks = 0
    window.addEventListener('pointerdown', () => window.clicks++, true)
  })

  await drop(page, join(folder, 'Water phantom'))
  await page.getByTestId('forecast').waitFor()
  // Standard corrects for water too, so the preview's centre reads 0 HU but for its noise.
  await expect.poll(async () => Math.abs((await valueAt(page, 0, 0)).value), PATIENCE).toBeLessThan(25)
  await protocol(page, 'Reduce beam hardening').click()
  await button(page, 'Reconstruct').click()
  await button(page, 'Send to PACS…').click()
  await page.getByText(orthanc.dicom).waitFor()
  await page.keyboard.type('Phantom, Water')
  await page.keyboard.press('Tab')
  await page.keyboard.type('QA-1')
  await shots(page, 'send')
  await button(page, 'Send').click()
  await page.getByText('Sent to Archive: 1 of 1').waitFor()
  expect(await page.evaluate(() => window.clicks)).toBe(4)

  expect(await orthanc.headers()).toMatchObject([{ PatientName: 'Phantom^Water', PatientID: 'QA-1', Modality: 'CT' }])
  const [id] = await (await fetch(`${orthanc.rest}/instances`)).json()
  const file = new Uint8Array(await (await fetch(`${orthanc.rest}/instances/${id}/file`)).arrayBuffer())
  for (const right of [0, 75]) expect(Math.abs(meanAt(file, right))).toBeLessThan(4)
  expect(meanAt(file, 101)).toBeLessThan(-900)
}

const NAME = 'a dropped folder reaches the PACS without its cupping, in four clicks'

browserTest(`${NAME}, in a browser`, fromDropToPacs)

electronTest(`${NAME}, in Electron`, async (launch) => fromDropToPacs(await launch()))
