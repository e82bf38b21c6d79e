import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from 'playwright-core'
import { onTestFinished } from 'vitest'
import { button, openInBrowser, startJob } from './app-page'
import { ctSeries, writeDicom } from './dicom-series'
import { writeDiscScan } from './disc-scan'
import { startOrthanc } from './pacs-servers'

// What a user does with a PACS in the app, and what the PACS then holds.

export const STUDY_UID = '1.2.3.1'

export async function orthancIn(folder: string, settings = {}) {
  const orthanc = await startOrthanc(join(folder, 'orthanc'), settings)
  onTestFinished(() => orthanc.stop())
  const get = async (path: string) => (await fetch(orthanc.rest + path)).json()
  return {
    ...orthanc,
    /** The header of every image. */
    headers: async () => Promise.all((await get('/instances')).map((id) => get(`/instances/${id}/simplified-tags`))),
    /** Three CT slices of Ramp^Rita, and one of someone else. */
    async fill() {
      const study = {
        StudyDate: '20240305',
        StudyDescription: 'Chest',
        AccessionNumber: 'A77',
        PatientBirthDate: '19600102',
      }
      const series = {
        SeriesNumber: 2,
        SeriesDescription: 'Axial',
        FrameOfReferenceUID: '1.2.3.3',
        PixelSpacing: [0.5, 0.5],
      }
      const other = {
        PatientName: 'Other^Otto',
        PatientID: 'P2',
        StudyInstanceUID: '1.2.4.1',
        SeriesInstanceUID: '1.2.4.2',
      }
      const files = [
        ...ctSeries(join(folder, 'rita'), [0, 1, 2], { ...study, ...series }),
        ...ctSeries(join(folder, 'otto'), [0], other),
      ]
      for (const path of writeDicom(files))
        await fetch(`${orthanc.rest}/instances`, { method: 'POST', body: readFileSync(path) })
    },
  }
}

export async function fill(page: Page, fields: Record<string, string | number>) {
  for (const [label, value] of Object.entries(fields)) {
    await page.getByRole('dialog').last().getByLabel(label, { exact: true }).fill(String(value))
  }
}

export async function addDestination(page: Page, port: number) {
  await button(page, 'PACS').click()
  await button(page, 'Add a destination…').click()
  await fill(page, { Name: 'Archive', Host: '127.0.0.1', Port: port, 'AE title of the PACS': 'PACS' })
  await button(page, 'Save').click()
  await page.getByLabel('Search in').waitFor()
}

/** Eight slices that name no patient. */
export async function reconstructRawScan(page: Page, folder: string) {
  await openInBrowser(page, writeDiscScan(folder))
  await startJob(page, 'fbp')
}
