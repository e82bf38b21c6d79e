import { execFileSync } from 'node:child_process'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { READABLE_SYNTAXES } from '../../../core/formats/dicom-basics'
import { INCOMING, incomingFor } from '../../../electron/pacs/dimse/uids'
import { freePort, startDcmqrscp, startOrthanc } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { bodiesIn, instancesIn, pacsAt, writeSeries } from './support'

const STORAGE = '1.2.840.10008.5.1.4.1.1.'
const at = sharedFolder()
let orthanc

beforeAll(async () => {
  // Projections of five kinds, and a photograph, which is not among the classes that are offered at first.
  const kinds = ['12.1', '12.2', '1.1.1', '481.1', '13.1.5', '77.1.4']
  writeSeries(
    [at('plain'), 2, {}],
    [at('xa'), 1, { SOPClassUID: `${STORAGE}12.1`, Modality: 'XA' }],
    ...kinds.map((end, i) => [
      at('kinds', end),
      1,
      { SOPClassUID: STORAGE + end, SeriesInstanceUID: `1.2.3.${i + 1}` },
    ]),
  )
  execFileSync('dcmcjpeg', [at('xa/1.dcm'), at('xa/1.dcm')])
  orthanc = await startOrthanc(at('orthanc'))
})
afterAll(() => orthanc?.stop())

async function retrieved(url, more?) {
  const folder = scratchFolder()
  expect((await (await pacsAt(url, more)).retrieve({ studyUid: '1.2.3' }, folder)).warnings).toEqual([])
  return bodiesIn(folder)
}

test('C-GET brings projections, and a class that it learns of from the PACS', async () => {
  await (await pacsAt(orthanc.dicom)).store(await instancesIn(at('kinds')))
  expect(await retrieved(orthanc.dicom)).toHaveLength(6)
})

test('the first offer of C-GET has nothing lossy, and room for its last class', () => {
  expect(INCOMING.flatMap(({ syntaxes }) => syntaxes).filter((uid) => /\.4\.(50|51|81|91|203)$/.test(uid))).toEqual([])
  expect(INCOMING.at(-1).classUid).toBe(`${STORAGE}481.8`)
})

test.each([
  ['plain', '--propose-jpeg12'],
  ['plain', '--propose-lossless'],
  ['xa', '--propose-lossless'],
])('C-MOVE brings %s images as they are from an archive that cannot convert, with %s', async (name, flag) => {
  const listen = { host: '127.0.0.1', port: await freePort() }
  expect(await retrieved(await startDcmqrscp(at(name), listen.port, [flag]), { listen })).toEqual(bodiesIn(at(name)))
})

test('a second offer has every syntax, with the lossy ones last', () => {
  const offered = incomingFor('XA', []).flatMap(({ classUid, syntaxes }) =>
    classUid === `${STORAGE}12.1` ? syntaxes : [],
  )
  expect([...offered].sort()).toEqual([...READABLE_SYNTAXES].sort())
  expect(offered.indexOf('1.2.840.10008.1.2.4.81')).toBeGreaterThan(offered.indexOf('1.2.840.10008.1.2.4.90'))
})

test('where C-GET cannot work, the other ways are named', async () => {
  await expect(retrieved(await startDcmqrscp(at('xa'), await freePort(), []))).rejects.toThrow('C-MOVE or DICOMweb')
})
