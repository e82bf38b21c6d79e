import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { addDestination, fill, orthancIn, reconstructRawScan } from '../support/app-pacs'
import { button, openFolderInBrowser, protocol, shot } from '../support/app-page'
import { sinoptic } from '../support/command-line'
import { AS_PET, ctSeries, writeDicom } from '../support/dicom-series'

const MARY = {
  ...{ PatientName: 'SMITH^MARY', PatientID: '778812', PatientBirthDate: '19600102', PatientSex: 'F' },
  ...{ StudyDate: '20240305', StudyTime: '092811', StudyDescription: 'Head', AccessionNumber: 'A77' },
  ...{ SeriesDescription: 'Head 4mm', SeriesNumber: 3, FrameOfReferenceUID: '1.2.3.3' },
  ...{ XRayTubeCurrent: 200, SliceThickness: 4, ConvolutionKernel: 'UB' },
}
const OTHER_STUDY = { StudyInstanceUID: '1.2.5.1', SeriesInstanceUID: '1.2.5.2', FrameOfReferenceUID: '1.2.5.3' }

const textOf = (locator) => expect.poll(async () => (await locator.innerText()).replaceAll(/\s+/g, ' '), PATIENCE)

browserTest('two patients of one name are told apart, and the scanner’s own files are what is sent', async (served) => {
  const { page, folder, address } = served
  const [app, orthanc] = [appAt(address), await orthancIn(folder)]
  const namesake = { ...MARY, ...OTHER_STUDY, PatientID: '445190', PatientBirthDate: '19850607' }
  const files = ctSeries(join(folder, 'mary'), [0, 4, 12, 16], MARY)
  writeDicom([...files, ...ctSeries(join(folder, 'namesake'), [0, 4], namesake)])
  await addDestination(page, orthanc.dicomPort)
  await app.open(join(folder, 'namesake'))
  const input = await app.open(join(folder, 'mary'))
  const images = await app.run(input, 'view')
  await app.show(page, input)

  const [list, axial, dialog] = [
    page.getByRole('navigation'),
    page.locator('[data-view=axial]'),
    page.getByRole('dialog'),
  ]
  const mary = 'SMITH, MARY Same name ID 778812 · born 1960-01-02 · F'
  await textOf(list).toContain(`${mary} 2024-03-05 09:28 · Head · Accession A77`)
  await textOf(list).toContain('SMITH, MARY Same name ID 445190 · born 1985-06-07 · F')
  for (const view of await page.locator('[data-view]').all()) await textOf(view).toContain(mary)
  await textOf(axial).toContain('2024-03-05 09:28 120 kV · 200 mA 4 mm · UB Axial Slice 3 of 4')
  await page.keyboard.press('ArrowUp')
  await textOf(axial).toContain('4 mm · UB Axial Slice 2 of 4')
  // Only the crosshairs reach the slice that was filled in.
  await page.keyboard.press('t')
  await page.locator('[data-view=coronal]').click({ modifiers: ['Control'] })
  await textOf(axial).toContain('4 mm · UB Interpolated slice')
  await shot(page, 'identity-view')

  await button(page, 'Remove all of SMITH, MARY').last().click()
  await textOf(dialog).toContain('ID 445190 · born 1985-06-07')
  await shot(page, 'identity-remove')
  await button(page, 'Cancel').click()

  await button(page, 'Send to PACS…').click()
  await textOf(dialog).toContain(mary)
  await shot(page, 'identity-forward')
  await button(page, 'Send').click()
  await page.getByText('Sent to Archive: 4 of 4').waitFor()
  expect((await orthanc.instanceUids()).sort()).toEqual(files.map(({ attributes }) => attributes.SOPInstanceUID).sort())
  await button(page, 'Export…').click()
  await fill(page, { 'New folder': 'out' })
  await button(page, 'Export').click()
  await page.getByText('Exported to').waitFor()
  const exported = readdirSync(join(folder, 'out/image')).map((name) => readFileSync(join(folder, 'out/image', name)))
  expect(exported).toEqual(files.map(({ path }) => readFileSync(path)))

  await button(page, 'Send to PACS…').click()
  await page.getByLabel('Make a new series').check()
  expect(await page.getByLabel('Series description').inputValue()).toBe('Head 4mm, Converted')
  await fill(page, { 'Series description': 'Filled in', 'Series number': 3 })
  await button(page, 'Send').click()
  await textOf(dialog).toContain('already has a series 3')
  await shot(page, 'identity-label')
  await fill(page, { 'Series number': '' })
  await button(page, 'Send').click()
  await page.getByText('as series 9001 Filled in').waitFor()

  // The list does not know this result, so only the PACS can tell that its number is taken.
  await app.remove(images)
  const job = await app.run(input, 'fbp')
  await app.call('pacs/queue', { jobId: job.id, name: 'Archive', url: orthanc.dicom, maps: [0] })
  const numbers = async () => [...new Set((await orthanc.headers()).map(({ SeriesNumber }) => SeriesNumber))].sort()
  await expect.poll(numbers, PATIENCE).toEqual(['3', '9001', '9002'])

  cpSync(join(folder, 'mary'), join(folder, 'again'), { recursive: true })
  await openFolderInBrowser(page, join(folder, 'again'))
  await page.getByText('in the list already').waitFor()
  expect(await list.getByText('Head 4mm').count()).toBe(2)
})

browserTest(
  'a mistyped ID stops the send until both patients have been seen',
  async ({ page, folder, address, env }) => {
    const orthanc = await orthancIn(folder)
    await orthanc.fill()
    writeDicom([
      ...ctSeries(join(folder, 'mary'), [0], MARY),
      ...ctSeries(join(folder, 'doe'), [0], { PatientID: '778812' }),
    ])
    await appAt(address).open(join(folder, 'mary'))
    await addDestination(page, orthanc.dicomPort)
    await reconstructRawScan(page, folder)
    const question = page.getByRole('dialog', { name: 'This ID belongs to another patient' })
    async function sendAs(id: string) {
      await fill(page, { 'Patient name': 'Doe, John', 'Patient ID': id })
      await button(page, 'Send').click()
    }

    await button(page, 'Send to PACS…').click()
    await shot(page, 'identity-typed')
    await sendAs('778812')
    await textOf(question).toContain(
      'Doe, John ID 778812 In your study list SMITH, MARY ID 778812 · born 1960-01-02 · F',
    )
    await question.getByRole('button', { name: 'Cancel' }).click()
    await sendAs('P1')
    await textOf(question).toContain('Doe, John ID P1 In Archive Ramp, Rita ID P1 · born 1960-01-02')
    await shot(page, 'identity-conflict')
    expect(await button(page, 'Send anyway').isDisabled()).toBe(true)
    expect(await orthanc.instanceUids()).toHaveLength(4)
    await question.getByRole('checkbox').check()
    await button(page, 'Send anyway').click()
    await page.getByText('Sent to Archive: 8 of 8').waitFor()

    const { stderr } = sinoptic(env.SINOPTIC_HOME, 'send', join(folder, 'doe'), '--to', 'Archive')
    expect(stderr).toContain('this workstation has SMITH^MARY (ID 778812, born 1960-01-02, F) under that ID')
  },
)

browserTest(
  'PET lies over its own CT unasked, and a typed dose is questioned and marked',
  async ({ page, folder, address }) => {
    const app = appAt(address)
    const pet = {
      ...MARY,
      ...AS_PET,
      SeriesInstanceUID: '1.2.3.9',
      SeriesDescription: 'Body',
      SeriesNumber: 5,
      PatientWeight: 80,
    }
    writeDicom([
      ...ctSeries(join(folder, 'old'), [0, 4], { ...MARY, ...OTHER_STUDY, StudyDate: '20220101' }),
      ...ctSeries(join(folder, 'ct'), [0, 4], MARY),
      ...ctSeries(join(folder, 'pet'), [0, 4], { ...pet, XRayTubeCurrent: null, ConvolutionKernel: null }),
    ])
    await app.run(await app.open(join(folder, 'old')), 'view')
    await app.open(join(folder, 'ct'))
    await app.show(page, await app.open(join(folder, 'pet')))
    await protocol(page, 'SUV').check()
    await page.getByLabel('Dose (MBq)').fill('5.4')
    await button(page, 'Show').click()
    await textOf(page.getByRole('dialog')).toContain('5.4 MBq, but the header says 200 MBq. Was it typed in mCi?')
    await shot(page, 'identity-suv-question')
    await button(page, 'Use these values').click()

    const axial = page.locator('[data-view=axial]').last()
    await textOf(axial).toContain('over 2024-03-05 09:28 · Series 3 · Head 4mm')
    await textOf(axial).toContain('80 kg · 5.4 MBq (edited)')
    await textOf(page.getByRole('navigation')).toContain('SUV inputs edited')
    await textOf(page.getByLabel('CT under it')).toMatch(/2024-03-05.*2022-01-01/)
    await shot(page, 'identity-pet')
  },
)
