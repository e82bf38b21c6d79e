import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { createServer as createTlsServer } from 'node:tls'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { parseDestination, Secrets, testDestination } from '../../../electron/pacs'
import { freePort, isListening, makeCertificate, serve, startOrthanc } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { bodiesIn, instancesIn, memoryKeyStore, NAME, pacsAt, states, writeSeries } from './support'

const at = sharedFolder()
let orthanc, listen

beforeAll(async () => {
  const other = {
    SpecificCharacterSet: 'ISO_IR 100',
    PatientName: 'Sørensen^Åse',
    PatientID: 'B',
    StudyDate: '20200101',
    StudyInstanceUID: '1.2.4',
    SeriesInstanceUID: '1.2.4.1',
  }
  writeSeries([at('all/a'), 4, {}], [at('all/b'), 1, { SeriesInstanceUID: '1.2.3.2' }], [at('all/c'), 1, other])
  execFileSync('dcmcjpls', [at('all/a/2.dcm'), at('all/a/2.dcm')])
  execFileSync('dcmcrle', [at('all/a/3.dcm'), at('all/a/3.dcm')])
  execFileSync('dcmconv', ['+ti', at('all/a/4.dcm'), at('all/a/4.dcm')])
  listen = { host: '127.0.0.1', port: await freePort() }
  orthanc = await startOrthanc(at('orthanc'), {
    DicomAlwaysAllowMove: true,
    DicomModalities: { us: ['SINOPTIC', listen.host, listen.port] },
  })
})
afterAll(() => orthanc?.stop())

describe.each(['dicom', 'web'])('by %s', (route) => {
  let pacs
  beforeEach(async () => {
    pacs = await pacsAt(orthanc[route])
    await orthanc.clear()
    expect(states(await pacs.store(await instancesIn(at('all'))))).toEqual(Array(6).fill('sent'))
  })

  test('finds studies and series, with text outside ASCII and signs that mean something in a URL', async () => {
    await pacs.echo()
    const studies = async (query) => (await pacs.findStudies(query)).matches.map(({ studyUid }) => studyUid).sort()
    expect(await studies({})).toEqual(['1.2.3', '1.2.4'])
    expect(await studies({ patientName: 'Müller, Zoë' })).toEqual(['1.2.3'])
    expect(await studies({ patientName: 'Sørensen^Å' })).toEqual(['1.2.4'])
    expect(await studies({ patientName: 'zo' })).toEqual(['1.2.3'])
    expect(await studies({ patientName: 'Möller' })).toEqual([])
    expect(await studies({ patientName: '*山田' })).toEqual(['1.2.3'])
    expect(await studies({ patientId: 'A&B=1 #+%' })).toEqual(['1.2.3'])
    expect(await studies({ until: '2021-01-01', modality: 'ct' })).toEqual(['1.2.4'])
    for (const patientId of ['X\\B', 'X,B', 'B&limit=9']) expect(await studies({ patientId })).toEqual([])
    const { matches } = await pacs.findStudies({})
    expect(matches.map(({ patientName }) => patientName).sort()).toEqual([NAME, 'Sørensen^Åse'])
    const series = (await pacs.findSeries('1.2.3')).matches
    expect(series.map((one) => [one.seriesUid, one.seriesDescription, one.seriesImages]).sort()).toEqual([
      ['1.2.3.1', 'Schädel', '4'],
      ['1.2.3.2', 'Schädel', '1'],
    ])
  })

  test('gives back every byte, in the syntax that it was stored in', async () => {
    const [folder, progress] = [scratchFolder(), []]
    const wanted = { studyUid: '1.2.3', seriesUid: '1.2.3.1' }
    const { warnings } = await pacs.retrieve(wanted, folder, { onProgress: ({ done }) => progress.push(done) })
    expect([warnings, progress]).toEqual([[], [1, 2, 3, 4]])
    expect(bodiesIn(folder)).toEqual(bodiesIn(at('all/a')))
    expect((await pacs.retrieve({ studyUid: '1.2.3' }, folder)).files).toHaveLength(5)
    await expect(pacs.retrieve({ studyUid: '1.9' }, folder)).rejects.toThrow(/no images|404/)
    await expect(pacs.retrieve({ studyUid: '../1' }, folder)).rejects.toThrow('not a UID')
  })

  test('a retrieve can be cancelled', async () => {
    const stop = new AbortController()
    const options = { signal: stop.signal, onProgress: () => stop.abort(new Error('cancelled')) }
    await expect(pacs.retrieve({ studyUid: '1.2.3' }, scratchFolder(), options)).rejects.toThrow('cancelled')
  })
})

test('C-MOVE listens only during the retrieve', async () => {
  const [pacs, folder] = [await pacsAt(orthanc.dicom, { listen }), scratchFolder()]
  await pacs.store(await instancesIn(at('all')))
  expect(await isListening(listen.port)).toBe(false)
  expect((await pacs.retrieve({ studyUid: '1.2.3', seriesUid: '1.2.3.1' }, folder)).warnings).toEqual([])
  expect(bodiesIn(folder)).toEqual(bodiesIn(at('all/a')))
  expect(await isListening(listen.port)).toBe(false)
  const stranger = await pacsAt(orthanc.dicom, { listen, callingAe: 'STRANGER' })
  await expect(stranger.retrieve({ studyUid: '1.2.3' }, folder)).rejects.toThrow('"STRANGER" registered')
})

test('a wrong AE title, path or protocol is explained', async () => {
  const message = async (url) => (await testDestination(parseDestination({ url }))).message
  expect(await message(orthanc.dicom.replace('PACS', 'OTHER'))).toContain(
    `127.0.0.1:${orthanc.dicomPort} rejected the association: its AE title is not "OTHER"`,
  )
  expect(await message(`${orthanc.rest}/wrong`)).toMatch(/404.*dicom-web/)
  expect(await message(orthanc.web.replace('http', 'https'))).toContain('TLS')
})

test('TLS is verified both ways, and a password is checked', async () => {
  const home = scratchFolder()
  const [server, client] = [makeCertificate(home, 'server'), makeCertificate(home, 'client')]
  const secure = await startOrthanc(home, {
    DicomTlsEnabled: true,
    DicomTlsCertificate: server.certFile,
    DicomTlsPrivateKey: server.keyFile,
    DicomTlsTrustedCertificates: client.certFile,
    DicomModalities: { us: { AET: 'SINOPTIC', Host: listen.host, Port: listen.port, UseDicomTls: true } },
    AuthenticationEnabled: true,
    RegisteredUsers: { ann: 'pä:ss' },
  })
  onTestFinished(secure.stop)
  // Debian's Orthanc crashes on any HTTPS request, so TLS ends in front of it, as it would at a reverse proxy.
  const front = createTlsServer({ cert: readFileSync(server.certFile), key: readFileSync(server.keyFile) }, (socket) =>
    pipeline(socket, connect(secure.webPort, '127.0.0.1'), socket, () => {}),
  )
  const [dicoms, https] = [secure.dicom.replace('dicom', 'dicoms'), `https://127.0.0.1:${await serve(front)}/dicom-web`]
  const caFile = server.certFile
  const pacs = await pacsAt(dicoms, { tls: { caFile, ...client }, listen })
  expect(states(await pacs.store(await instancesIn(at('all/b'))))).toEqual(['sent'])
  expect((await pacs.retrieve({ studyUid: '1.2.3' }, scratchFolder())).files).toHaveLength(1)
  await expect((await pacsAt(dicoms, { tls: client })).echo()).rejects.toThrow('not trusted')
  await expect((await pacsAt(dicoms, { tls: { caFile } })).echo()).rejects.toThrow('client certificate')
  await expect((await pacsAt(secure.dicom)).echo()).rejects.toThrow('TLS')
  await expect((await pacsAt(https)).echo()).rejects.toThrow('not trusted')

  const destination = parseDestination({ url: https, tls: { caFile }, auth: { kind: 'basic', user: 'ann' } })
  const secrets = new Secrets(memoryKeyStore())
  expect((await testDestination(destination, { secrets })).message).toContain('No password')
  secrets.keepForSession(destination, 'wrong')
  expect((await testDestination(destination, { secrets })).message).toMatch(/401.*password/)
  secrets.keepForSession(destination, 'pä:ss')
  expect(await testDestination(destination, { secrets })).toMatchObject({ ok: true, warnings: [] })
})
