import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { built } from '../../../electron/files/paths'
import { ctSeries, writeDicom } from '../../support/dicom-series'
import { serve, startOrthanc } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { dump, filesIn, NAME, writeSeries } from './support'

const PROGRAM = built('sinoptic.cjs')
const at = sharedFolder()
let orthanc, env

beforeAll(async () => {
  writeSeries([at('ct'), 8, {}], [at('nobody'), 1, { PatientName: '', PatientID: '' }])
  orthanc = await startOrthanc(at('orthanc'))
})
afterAll(() => orthanc?.stop())
beforeEach(async () => {
  const home = scratchFolder()
  // Nothing of the user's own session is passed on, so that the user's key store is never touched.
  env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    SINOPTIC_HOME: home,
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/no-bus`,
  }
  await orthanc.clear()
})

async function finish(child, input = '') {
  child.stdin.end(input)
  const [out, err, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')])
  return { out, err, code }
}
const start = (...args) => spawn(process.execPath, [PROGRAM, ...args], { env })
const sinoptic = (...args) => finish(start(...args))
const entries = async () => JSON.parse((await sinoptic('pacs', 'queue', '--json')).out).entries

test('sends a result folder to a saved name, skipping litter and naming damage, and finds it again', async () => {
  const folder = scratchFolder()
  cpSync(at('ct'), join(folder, 'image'), { recursive: true })
  cpSync(at('ct/1.dcm'), join(folder, 'copy'))
  for (const name of ['report.json', '._1.dcm']) writeFileSync(join(folder, name), '{}')
  truncateSync(join(folder, 'image/8.dcm'), 5000)
  await sinoptic('pacs', 'add', 'Main', orthanc.dicom)
  const { code, out, err } = await sinoptic('send', folder, '--to', 'Main')
  expect([code, out]).toEqual([0, 'The PACS confirmed 7 of 7 images.\n'])
  expect(err.trim().split('\n')).toEqual([
    expect.stringMatching(/8\.dcm: it is cut short/),
    `Patient: ${NAME} (ID A&B=1 #+%)`,
    `Destination: Main (${orthanc.dicom})`,
    expect.stringContaining('damaged'),
  ])
  expect(await orthanc.instanceUids()).toHaveLength(7)
  expect(await entries()).toEqual([])
  expect((await sinoptic('pacs', 'find', 'Main', '--patient-name', 'Müller')).out).toContain(`1.2.3  ${NAME}`)
})

test('images with no patient need one, which goes on a copy; a named patient is never replaced', async () => {
  const [before, out] = [readFileSync(at('nobody/1.dcm')), scratchFolder()]
  const patient = ['--patient-name', 'Łoś^Ewa', '--patient-id', '77']
  expect(await sinoptic('send', at('nobody'), '--to', orthanc.web)).toMatchObject({
    code: 1,
    err: expect.stringContaining('--patient-name'),
  })
  expect(await sinoptic('send', at('ct'), '--to', orthanc.web, ...patient)).toMatchObject({
    code: 1,
    err: expect.stringContaining('already belong'),
  })
  expect(await orthanc.instanceUids()).toEqual([])
  expect((await sinoptic('send', at('nobody'), '--to', orthanc.web, ...patient)).code).toBe(0)
  await sinoptic('pacs', 'retrieve', orthanc.web, '--study', '1.2.3', '--out', out)
  expect(dump(filesIn(out)[0])).toMatch(/Größe[^]*\[Łoś\^Ewa\][^]*\[77\][^]*MAKER/)
  expect(readFileSync(at('nobody/1.dcm'))).toEqual(before)
})

test('a failed send says what remains; a killed sender resumes where it stopped', async () => {
  let limit = 0
  let stalled
  const relay = createServer((socket) => {
    if (limit === 0) return socket.destroy()
    const upstream = connect(orthanc.dicomPort, '127.0.0.1').on('error', () => {})
    upstream.pipe(socket).on('close', () => upstream.destroy())
    socket.on('data', (chunk) => (socket.bytesRead <= limit ? upstream.write(chunk) : stalled()))
  })
  const port = await serve(relay)
  const failed = await sinoptic('send', at('ct'), '--to', `dicom://PACS@127.0.0.1:${port}`)
  const [{ id, state }] = await entries()
  expect([failed.code, state]).toEqual([1, 'paused'])
  expect(failed.err).toMatch(new RegExp(`:${port} broke off[^]*8 of 8 images were not sent[^]*queue resume ${id}`))

  limit = 120_000
  const sender = start('pacs', 'queue', 'resume', id)
  await new Promise((resolve) => (stalled = resolve))
  expect((await sinoptic('pacs', 'queue', 'resume', id)).err).toContain('being sent right now')
  sender.kill('SIGKILL')
  await once(sender, 'exit')
  const [{ sent }] = await entries()
  expect(await orthanc.instanceUids()).toHaveLength(3)
  expect([1, 2, 3]).toContain(sent)

  limit = Infinity
  expect((await sinoptic('pacs', 'queue', 'resume', id)).code).toBe(0)
  expect(await orthanc.instanceUids()).toHaveLength(8)
})

test.runIf(process.platform === 'linux')(
  'a secret outlives a restart of the real key store, and is refused without one',
  async () => {
    const add = ['pacs', 'add', 'Web', orthanc.web, '--bearer', '--secret-stdin']
    const script = 'printf test | gnome-keyring-daemon --unlock --components=secrets >/dev/null; exec "$@"'
    const inSession = (args, input?) =>
      finish(spawn('dbus-run-session', ['sh', '-c', script, 'sh', process.execPath, PROGRAM, ...args], { env }), input)
    expect(await finish(start(...add), 'sesame\n')).toMatchObject({
      code: 1,
      err: expect.stringContaining('no key store'),
    })
    expect((await inSession(add, 'sesame\n')).code).toBe(0)
    expect((await sinoptic('pacs', 'test', 'Web')).err).toContain('No password or token')
    expect(await inSession(['pacs', 'test', 'Web'])).toMatchObject({ code: 0 })
    env.SINOPTIC_PACS_SECRET = 'sesame'
    expect((await sinoptic('pacs', 'test', 'Web')).code).toBe(0)
  },
)

test('another patient under the same ID is named before the images go, by either protocol', async () => {
  const other = { PatientName: 'Madeup^Max', PatientID: 'A17' }
  const uids = (n: number) => ({ StudyInstanceUID: `1.2.9.${n}`, SeriesInstanceUID: `1.2.9.${n}.1` })
  writeDicom([
    ...ctSeries(at('ida'), [0], {
      PatientName: 'Invented^Ida',
      PatientID: 'A17',
      PatientBirthDate: '19600102',
      ...uids(1),
    }),
    ...ctSeries(at('max'), [0], { ...other, ...uids(2) }),
  ])
  expect((await sinoptic('send', at('ida'), '--to', orthanc.web)).err).not.toContain('under that ID')
  for (const to of [orthanc.dicom, orthanc.web]) {
    const { err, code } = await sinoptic('send', at('max'), '--to', to)
    expect(err).toContain('the PACS has Invented^Ida (ID A17, born 1960-01-02) under that ID')
    expect(code).toBe(0)
  }
})
