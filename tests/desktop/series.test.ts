import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { range } from '../../core/base/numbers'
import { attenuation } from '../../core/physics/attenuation'
import { browserTest, PATIENCE } from '../support/app'
import { button, openFolderInBrowser, protocol, shot, startJob, valueAt } from '../support/app-page'
import { AS_PET, COLUMNS, ctSeries, ROWS, writeDicom } from '../support/dicom-series'

const PatientName = 'Müller^<i>Zoë</i>'
const COMMON = {
  SpecificCharacterSet: 'ISO_IR 192',
  PatientName,
  FrameOfReferenceUID: '1.2.3.9',
  PixelSpacing: [4, 4],
  RescaleSlope: 1,
  RescaleIntercept: 0,
}

/** A disc that holds `inner` in its middle, `outer` around that, and `air` outside. */
const disc = (inner, outer, air) =>
  range(COLUMNS * ROWS)
    .map((at) => Math.hypot((at % COLUMNS) - 19.5, Math.floor(at / COLUMNS) - 17.5))
    .map((radius) => (radius < 6 ? inner : radius < 15 ? outer : air))

const seriesOf = (folder, changes, pixels, depths = [0, 4, 8]) =>
  ctSeries(folder, depths, { ...COMMON, ...changes }).map((file) => ({ ...file, pixels }))

const choose = (page, name) => page.getByRole('navigation').getByRole('button', { name }).first().click()

browserTest('a folder’s series are listed, viewed, corrected and made into an iodine map', async ({ page, folder }) => {
  const vial = (keV) => Math.round((10 * attenuation('I@0.001', keV) * 1000) / attenuation('water', keV))
  const mono = (keV) =>
    seriesOf(
      join(folder, 'study', `${keV}`),
      { SeriesInstanceUID: `1.2.3.2.${keV}`, SeriesDescription: `Mono ${keV} keV` },
      disc(vial(keV), 0, -1000),
    )
  const scout = {
    SeriesInstanceUID: '1.2.3.2.1',
    SeriesDescription: 'Scout',
    ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'],
  }
  writeDicom([...mono(50), ...mono(90), ...seriesOf(join(folder, 'study', 'scout'), scout, disc(0, 0, 0), [0])])
  writeFileSync(
    join(folder, 'study', '50', 'broken'),
    Buffer.concat([Buffer.alloc(128), Buffer.from('DICM\x02\x00\x10\x00UI\xff')]),
  )
  await openFolderInBrowser(page, join(folder, 'study'))
  const list = page.getByRole('navigation')
  await list.getByText('Müller, <i>Zoë</i>').waitFor()
  await list.getByText('CT localizer').waitFor()
  await choose(page, /Mono 50/)
  await page.getByText(/broken/).waitFor()
  await shot(page, 'series')

  expect((await valueAt(page, 0, 0)).value).toBe(vial(50))
  await startJob(page, 'pwls')
  await page.getByText(/made from the scanner’s images/).waitFor({ state: 'attached' })
  expect(Math.abs((await valueAt(page, 0, 0)).value - vial(50))).toBeLessThan(10)

  await choose(page, /Mono 50/)
  await startJob(page, 'decompose')
  await page.getByLabel('Map', { exact: true }).selectOption('iodine')
  await expect.poll(async () => (await valueAt(page, 0, 0)).text, PATIENCE).toContain('mg/ml')
  expect((await valueAt(page, 0, 0)).value).toBeCloseTo(10, 0.5)
})

browserTest('SUV is refused without a weight, and is right once the user gives it', async ({ page, folder }) => {
  const pet = { ...AS_PET, SeriesDescription: 'Body' }
  writeDicom(seriesOf(join(folder, 'pet'), pet, disc(10_000, 2500, 0)))
  await openFolderInBrowser(page, join(folder, 'pet'))
  await protocol(page, 'SUV').check()
  expect(await page.getByLabel(/^(Injected )?[Dd]ose/).getAttribute('placeholder')).toBe('200')
  await shot(page, 'suv')
  await button(page, 'Show').click()
  await page
    .getByRole('alert')
    .getByText(/weight/)
    .waitFor()
  await choose(page, /Body/)
  await page.getByLabel('Weight (kg)').fill('80')
  await button(page, 'Show').click()
  await button(page, 'Export…').waitFor()
  expect(await valueAt(page, 0, 0)).toMatchObject({ value: 4, text: expect.stringContaining('SUV') })
})
