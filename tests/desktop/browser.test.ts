import dicomParser from 'dicom-parser'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { at, button, greyAt, openInBrowser, pointAt, readProbe, setUp, sliceView, startJob } from '../support/app-page'
import { near, setWindow } from '../support/app-review'
import { INSERT, WATER_MU, writeDiscScan } from '../support/disc-scan'

const [IN_INSERT, IN_WATER, IN_AIR] = [at(INSERT.x, INSERT.y), at(-INSERT.x, INSERT.y), at(-24, 24)]

browserTest('from a scan file to a DICOM series', async ({ page, folder }) => {
  const grey = (place) => expect.poll(() => greyAt(page, ...place), PATIENCE)
  writeDiscScan(folder)
  await page.getByText('Not a certified medical device').waitFor()
  await button(page, 'Open a scan…').click()
  await page.getByRole('button', { name: 'scan.json' }).dblclick()
  await startJob(page, 'pwls', { 'Water’s attenuation': `${WATER_MU}` })
  await page.getByText('Slice 5 of 8').waitFor()
  await page.getByText('How it was made').click()
  await page.getByRole('img', { name: /^Cost over \d+ iterations/ }).waitFor()

  await pointAt(page, ...IN_INSERT)
  const probe = await readProbe(page)
  expect(probe.text).toContain('HU')
  expect(probe.value).toSatisfy(near(1000, 40))
  expect(Math.hypot(probe.x - INSERT.x, probe.y - INSERT.y, probe.z - 0.5)).toBeLessThan(1)
  expect(await page.locator('b.right').count(), 'a disc that names no patient has no left').toBe(0)

  await setWindow(page, 4000, 0)
  await grey(IN_INSERT).toSatisfy(near(191, 3))
  await grey(IN_WATER).toSatisfy(near(128, 3))
  await grey(IN_AIR).toSatisfy(near(64, 3))

  await page.mouse.wheel(0, -100)
  await page.getByText('Slice 4 of 8').waitFor()
  await sliceView(page).press('Home')
  await page.getByText('Slice 1 of 8').waitFor()
  await grey(IN_INSERT).toSatisfy(near(128, 3))

  await page.mouse.down()
  await pointAt(page, IN_INSERT[0], IN_INSERT[1] + 0.1)
  await page.mouse.up()
  const level = Number(await page.getByLabel('Level', { exact: true }).inputValue())
  expect(level).toBeGreaterThan(500)
  await grey(IN_WATER).toSatisfy(near(127.5 - (255 * level) / 4000, 3))
  await page.getByLabel('Preset').selectOption('Lung')
  await grey(IN_WATER).toSatisfy(near(229.5, 5))

  await button(page, 'Export…').click()
  await page.getByLabel('Patient name').fill('Müller^<b>Zoë')
  await page.getByLabel('Patient ID').fill('A-17')
  expect(await page.getByLabel('New folder').inputValue()).toMatch(/-Reduce-noise-1$/)
  await page.getByLabel('New folder').fill('saved')
  await button(page, 'Export').click()
  await page.getByText(`Exported to ${join(folder, 'saved')}`).waitFor()

  const series = join(folder, 'saved', 'image')
  const images = readdirSync(series).map((name) => dicomParser.parseDicom(readFileSync(join(series, name))))
  expect(images).toHaveLength(8)
  const shown = images.find((image) => image.floatString('x00200032', 2) === probe.z)
  expect(shown.string('x00100020')).toBe('A-17')
  expect(Buffer.from(shown.string('x00100010'), 'latin1').toString()).toBe('Müller^<b>Zoë')
  const pixel = (probe.y + 31.5) * 64 + probe.x + 31.5
  const stored = shown.uint16('x00280103') ? shown.int16('x7fe00010', pixel) : shown.uint16('x7fe00010', pixel)
  expect(stored * shown.floatString('x00281053') + shown.floatString('x00281052')).toSatisfy(near(probe.value, 1))
})

browserTest('a bad file, a bad setting, the live image and cancel', async ({ page, folder }) => {
  writeFileSync(join(folder, 'broken.mat'), 'not a scan')
  await openInBrowser(page, join(folder, 'broken.mat'))
  expect(await page.getByRole('alert').innerText()).toContain('broken.mat')

  await openInBrowser(page, writeDiscScan(folder))
  await setUp(page, 'fbp', { 'Grid size x': '1.5' })
  expect(await page.getByRole('alert').innerText()).toContain('whole numbers')
  expect(await button(page, 'Reconstruct').isDisabled()).toBe(true)

  await startJob(page, 'sirt', { Iterations: '5000', 'Grid size x': '128' })
  await page
    .locator('aside')
    .getByText(/\d+% · about .* left/)
    .waitFor()
  await expect.poll(() => greyAt(page, ...IN_INSERT), PATIENCE).toBeGreaterThan(200)
  await expect.poll(() => greyAt(page, ...IN_WATER), PATIENCE).toSatisfy(near(125, 25))
  await page.getByRole('img', { name: /^Cost over/ }).waitFor()

  await button(page, 'Cancel').click()
  await button(page, 'End the job').click()
  await page.getByText('This job was cancelled').waitFor()
  await button(page, 'Back to set-up').click()
  expect(await page.getByLabel(/^Iterations/).inputValue()).toBe('5000')
})
