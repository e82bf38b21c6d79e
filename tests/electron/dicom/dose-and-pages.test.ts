import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findSeries } from '../../../electron/dicom/find-series'
import { spareImages } from '../../../electron/session/spare-images'
import { readPage } from '../../../electron/workers/tasks/read-image'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { doseReport, summaryPages } from '../../support/scanner-extras'
import { scratchFolder } from '../../support/scratch'

test('a dose report speaks only for its own study and irradiations, and a summary stays one series', async () => {
  const folder = scratchFolder()
  const series = (SeriesNumber, changes) =>
    ctSeries(join(folder, `${SeriesNumber}`), [0, 5, 10, 15], {
      ...{ SeriesNumber, SeriesInstanceUID: `1.2.3.2.${SeriesNumber}`, CTDIvol: 40, IrradiationEventUID: '1.2.3.7.2' },
      ...changes,
    })
  writeDicom([
    ...series(1, {}),
    ...series(2, { IrradiationEventUID: '1.2.3.7.3' }),
    ...series(3, { StudyInstanceUID: '1.2.4.1' }),
    ...summaryPages(folder),
    doseReport(folder),
  ])
  const found = (await findSeries([folder])).series.sort((a, b) => a.number - b.number)
  expect(found.map(({ dose }) => dose)).toEqual([
    { ctdiVol: 41.5, dlp: 120, phantom: '16 cm head', totalDlp: 125, reported: true },
    { ctdiVol: 40, dlp: 80, totalDlp: 125 },
    { ctdiVol: 40, dlp: 80 },
    undefined,
  ])
  const page = await readPage({ source: folder, listing: { entry: found[3], warnings: [] }, index: 2 })
  expect([...Buffer.from(page.rgb, 'base64').subarray(0, 6)]).toEqual([10, 20, 30, 10, 20, 30])
})

test('only the oldest series that were merely looked at give up their room', () => {
  const result = { maps: [{ grid: { size: [5, 5, 1] } }] }
  const job = (id, more = {}) => ({ id, inputId: id, number: 0, status: 'done', exports: [], result, ...more })
  const jobs = [job('result', { number: 1 }), job('measured', { measurements: [{}] }), job('old'), job('new')]
  expect(spareImages(jobs, 'next', 150).map(({ id }) => id)).toEqual(['old'])
  expect(spareImages(jobs, 'next', 200)).toEqual([])
})
