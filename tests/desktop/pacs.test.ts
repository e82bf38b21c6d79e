import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { addDestination, fill, orthancIn, reconstructRawScan, STUDY_UID } from '../support/app-pacs'
import { button, startJob } from '../support/app-page'
import { findStudy, textIn } from '../support/app-study'
import { launchServer } from '../support/browser.mjs'
import { serve } from '../support/pacs-servers'

const distinct = (headers, keyword: string) => [...new Set(headers.map((header) => header[keyword]))]

const derived = (headers) => headers.filter(({ Manufacturer }) => Manufacturer === 'Sinoptic')

browserTest(
  'a study is found, retrieved, corrected, sent back and exported without its patient',
  async ({ page, folder }) => {
    const orthanc = await orthancIn(folder)
    await orthanc.fill()
    await addDestination(page, orthanc.dicomPort)
    await findStudy(page)
    await button(page, 'Retrieve').click()
    await page.getByText('3 images retrieved').waitFor()
    await button(page, 'Show').click()
    await startJob(page, 'pwls')

    await button(page, 'Send to PACS…').click()
    await page
      .getByRole('dialog')
      .getByText(/Ramp, Rita\s*ID P1/)
      .waitFor()
    await page.getByRole('dialog').getByText(orthanc.dicom).waitFor()
    await button(page, 'Send').click()
    await page.getByText('Sent to Archive: 3 of 3 images confirmed').waitFor()

    const sent = derived(await orthanc.headers())
    expect(sent).toHaveLength(3)
    expect(distinct(sent, 'StudyInstanceUID')).toEqual([STUDY_UID])
    expect(distinct(sent, 'PatientID')).toEqual(['P1'])
    expect(distinct(sent, 'SeriesInstanceUID')).toEqual([expect.stringMatching(/^2\.25\./)])
    expect(distinct(sent, 'ImageType')).toEqual([expect.stringMatching(/^DERIVED/)])

    await button(page, 'Export…').click()
    await page
      .getByRole('dialog')
      .getByText(/Ramp, Rita\s*ID P1/)
      .waitFor()
    expect(await page.getByLabel('Patient name').count()).toBe(0)
    await page.getByLabel('Remove identifying details').check()
    const name = await page.getByLabel('New folder').inputValue()
    await button(page, 'Export').click()
    await page.getByText('Exported to').waitFor()
    const written = name + textIn(join(folder, name))
    expect(written).toContain('Anonymous')
    for (const detail of ['Ramp', 'Rita', STUDY_UID, '19600102', sent[0].SeriesInstanceUID])
      expect(written).not.toContain(detail)
  },
)

browserTest('a scan with no patient asks for one, and a second send adds nothing', async ({ page, folder }) => {
  const orthanc = await orthancIn(folder)
  await orthanc.fill()
  await addDestination(page, orthanc.dicomPort)
  await reconstructRawScan(page, folder)
  async function send(times: number) {
    await button(page, 'Send').click()
    await expect.poll(() => page.getByText('Sent to Archive: 8 of 8').count(), PATIENCE).toBe(times)
    return derived(await orthanc.headers())
  }

  await button(page, 'Send to PACS…').click()
  await fill(page, { 'Patient name': 'Müller, Zoë' })
  expect(await button(page, 'Send').isDisabled()).toBe(true)
  await fill(page, { 'Patient ID': 'Z9' })
  const first = await send(1)
  expect(first).toHaveLength(8)
  expect(distinct(first, 'PatientName')).toEqual(['Müller^Zoë'])
  expect(distinct(first, 'StudyInstanceUID')).toHaveLength(1)

  await button(page, 'Send to PACS…').click()
  await page
    .getByRole('dialog')
    .getByText(/Müller, Zoë\s*ID Z9/)
    .waitFor()
  expect(await send(2)).toHaveLength(8)

  await button(page, 'Send to PACS…').click()
  await button(page, 'Change').click()
  await button(page, 'Find in the PACS…').click()
  await fill(page, { 'Accession number': 'A77' })
  await page.keyboard.press('Enter')
  await button(page, 'Ramp, Rita').click()
  await page.getByLabel('Add to the selected study').check()
  await button(page, 'Use this patient').click()
  const joined = (await send(3)).filter(({ PatientID }) => PatientID === 'P1')
  expect(joined).toHaveLength(8)
  expect(joined[0]).toMatchObject({ StudyInstanceUID: STUDY_UID, AccessionNumber: 'A77', PatientBirthDate: '19600102' })
  expect(distinct([...first, ...joined], 'SOPInstanceUID')).toHaveLength(16)
  expect(await page.getByText('Not sent yet').count()).toBe(0)
})

browserTest('a send outlasts a PACS that is down and an app that is killed', async ({ page, folder, env, stop }) => {
  const orthanc = await orthancIn(folder)
  await orthanc.stop()
  await addDestination(page, orthanc.dicomPort)
  await reconstructRawScan(page, folder)
  await button(page, 'Send to PACS…').click()
  await fill(page, { 'Patient name': 'Doe^Jo', 'Patient ID': 'D1' })
  await button(page, 'Send').click()
  await page.getByText('Queued for Archive: 0 of 8 images confirmed').waitFor()
  await page.getByText('Not sent yet').waitFor()
  await button(page, 'Details').click()
  await page.getByText(/\d failed attempt/).waitFor()
  await page.getByText(`PACS at 127.0.0.1:${orthanc.dicomPort}`).waitFor()

  await stop('SIGKILL')
  await orthanc.start()
  const again = await launchServer([], { cwd: folder, env })
  onTestFinished(() => again.stop())
  page.on('dialog', (dialog) => dialog.accept())
  await page.goto(again.address)
  await page.getByRole('button', { name: 'Send queue' }).click()
  await page.getByText('8 of 8 images confirmed').waitFor()
  const numbers = (await orthanc.headers()).map(({ InstanceNumber }) => Number(InstanceNumber))
  expect(numbers.sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8])
  await expect.poll(() => readdirSync(join(env.SINOPTIC_HOME, 'send-queue')), PATIENCE).toEqual([])
})

browserTest(
  'a refused send goes on once its destination is corrected, and a stalled one can be removed',
  async ({ page, folder, env }) => {
    const orthanc = await orthancIn(folder)
    await addDestination(page, await serve(createServer()))
    await reconstructRawScan(page, folder)
    async function edit(fields) {
      await page.getByRole('tab', { name: 'Destinations' }).click()
      await button(page, 'Edit…').click()
      await fill(page, fields)
      await button(page, 'Save').click()
      await page.getByRole('tab', { name: 'Send queue' }).click()
    }
    await button(page, 'Send to PACS…').click()
    await fill(page, { 'Patient name': 'Doe^Jo', 'Patient ID': 'D1' })
    await button(page, 'Send').click()
    await button(page, 'Details').click()
    await page.getByText('Sending', { exact: true }).waitFor()
    await button(page, 'Remove…').click()
    await button(page, 'Remove').click()
    await page.getByText('Nothing is waiting to be sent.').waitFor()
    expect(readdirSync(join(env.SINOPTIC_HOME, 'send-queue'))).toEqual([])

    await edit({ Port: orthanc.dicomPort, 'AE title of the PACS': 'WRONG' })
    await page.getByText('Not sent yet').click()
    await button(page, 'Send to PACS…').click()
    await button(page, 'Send').click()
    await button(page, 'Details').click()
    await page
      .getByRole('alert')
      .getByText(/AE title/)
      .waitFor()
    await edit({ 'AE title of the PACS': 'PACS' })
    await button(page, 'Send there instead').click()
    await page.getByText('8 of 8 images confirmed').waitFor()
    expect(await orthanc.instanceUids()).toHaveLength(8)
  },
)

browserTest('a retrieve that hangs can be cancelled, and the next one goes ahead', async ({ page, folder }) => {
  const orthanc = await orthancIn(folder)
  await orthanc.fill()
  let hangs = false
  const relay = createServer((socket) => {
    if (!hangs) socket.pipe(connect(orthanc.dicomPort, '127.0.0.1').on('error', () => {})).pipe(socket)
  })
  await addDestination(page, await serve(relay))
  await findStudy(page)
  hangs = true
  await Promise.all([once(relay, 'connection'), button(page, 'Retrieve').click()])
  await button(page, 'Cancel').click()
  await page.getByLabel('Retrievals').waitFor({ state: 'detached' })
  expect(await page.getByRole('navigation').count()).toBe(0)
  hangs = false
  await button(page, 'Retrieve the whole study').click()
  await page.getByText('3 images retrieved').waitFor()
})
