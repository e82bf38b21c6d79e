import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { sinoptic } from '../../support/command-line'
import { writeDicom } from '../../support/dicom-series'
import { freePort, serve, startOrthanc, startWlmscpfs } from '../../support/pacs-servers'
import {
  auditOf,
  pathsOf,
  reached,
  received,
  seriesCalled,
  seriesIn,
  startReceive,
  storescu,
  writeRules,
} from '../../support/receiving'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { writeWorklist } from '../../support/worklist'

const shared = sharedFolder()
const SERIES = {
  chest: seriesCalled(shared(), 'CHEST  2.0', 4),
  knee: seriesCalled(shared(), 'Knee', 2),
  gap: seriesCalled(shared(), 'Chest gap', 5),
  other: seriesCalled(shared(), 'Chest other', 2, { PatientName: 'Else^Eve', StudyInstanceUID: '1.2.3.9' }),
  mixed: seriesCalled(shared(), 'Chest mixed', 2, { PatientID: 'P7' }),
  long: seriesCalled(shared(), 'Chest long', 12),
}
SERIES.mixed[1].attributes.PatientName = 'Twin^Tom'
const [chest, knee, gap, other, mixed, long] = Object.values(SERIES).map(pathsOf)

let pacs, port

beforeAll(async () => {
  writeDicom(Object.values(SERIES).flat())
  port = await freePort()
  // Orthanc offers storage commitment only to a caller that it knows.
  pacs = await startOrthanc(shared('pacs'), { DicomModalities: { node: ['SINOPTIC', '127.0.0.1', port] } })
})
afterAll(() => pacs.stop())
beforeEach(() => pacs.clear())

const rule = (to: string, more = {}) => ({
  name: 'Quiet chest',
  when: { modality: 'ct', seriesDescription: 'chest*' },
  protocol: 'Low dose',
  to,
  ...more,
})

async function start(home: string) {
  const node = await startReceive(home, port)
  onTestFinished(node.kill)
  return node
}

/** Passes connections on to a port until `bytes` have gone there on one of them, and then calls `cut` in place of more. */
async function stalling(target: number, bytes: number, cut: () => unknown) {
  let armed = true
  const server = createServer((near) => {
    const far = connect(target, '127.0.0.1').on('error', () => near.destroy())
    far.pipe(near).on('close', () => far.destroy())
    let stalled = false
    near.on('data', (data) => {
      if (armed && near.bytesRead > bytes) [armed, stalled] = [false, (cut(), true)]
      if (!stalled) far.write(data)
    })
  })
  return serve(server)
}

test('a series is processed once, redone for a late image, and removed only as far as the PACS commits to it', async () => {
  const home = scratchFolder()
  writeRules(home, { rules: [rule(pacs.dicom)] })
  const node = await start(home)
  expect(node.line).toBe(`Listening as dicom://SINOPTIC@127.0.0.1:${port}`)
  await storescu(port, [chest[2], chest[0], chest[1], ...knee], '-aet', 'SCANNER')
  await reached(home, 'CHEST  2.0', 'sent', ({ confirmed }) => confirmed.result === 'commitment')
  expect((await reached(home, 'Knee', 'left')).reasons).toEqual(['No rule takes this series.'])

  // The same images again, and then our own result, which the rule's pattern fits.
  const [{ ID }] = await (await fetch(`${pacs.rest}/series?expand`)).json()
  await storescu(port, chest.slice(0, 3))
  await fetch(`${pacs.rest}/modalities/node/store`, { method: 'POST', body: JSON.stringify([ID]) })
  expect((await reached(home, 'CHEST  2.0, Low dose', 'left')).reasons[0]).toMatch(/Sinoptic made/)
  await reached(home, 'CHEST  2.0', 'sent')
  expect(await seriesIn(pacs)).toEqual([['CHEST  2.0, Low dose', 3]])

  await storescu(port, [chest[3]])
  await reached(home, 'CHEST  2.0', 'sent', ({ confirmed, versionsSent }) => versionsSent === 2 && confirmed.result)
  expect(await seriesIn(pacs)).toEqual([
    ['CHEST  2.0, Low dose (version 2)', 4],
    ['CHEST  2.0, Low dose', 3],
  ])

  // The PACS has the knee from the scanner, but not the chest.
  await storescu(pacs.dicomPort, knee, '-aec', 'PACS')
  writeRules(home, { rules: [rule(pacs.dicom)], keepDays: 0 })
  const gone = await reached(home, 'Knee', 'left', ({ files }) => files.length === 0)
  expect(gone.confirmed).toEqual({ originals: 'commitment' })
  const kept = await reached(home, 'CHEST  2.0', 'sent', ({ resultBytes }) => resultBytes === 0)
  expect(kept.files).toHaveLength(4)

  const log = auditOf(home).filter(({ description }) => description === 'CHEST  2.0')
  expect(log.find(({ event }) => event === 'received')).toMatchObject({
    ...{ format: 'sinoptic-audit/1', from: 'SCANNER@127.0.0.1', images: 3 },
    ...{ patientId: 'P1', studyUid: '1.2.3.1' },
  })
  const sends = log.filter(({ event }) => event === 'sent').map(({ to, images }) => [to, images])
  expect(sends).toEqual([3, 4].map((images) => [pacs.dicom, images]))
  expect(readdirSync(join(home, 'send-queue'))).toEqual([])
})

test('killed while it receives, computes and sends, it delivers the series exactly once', async () => {
  const home = scratchFolder()
  let node, killed
  const kill = () => (killed = node.kill())
  const toPacs = await stalling(pacs.dicomPort, 25_000, kill)
  writeRules(home, { rules: [rule(`dicom://PACS@127.0.0.1:${toPacs}`)] })

  node = await start(home)
  const cutShort = await storescu(await stalling(port, 30_000, kill), long)
  await killed
  expect(cutShort.stored).toBeGreaterThan(1)
  expect(cutShort.stored).toBeLessThan(12)
  expect(received(home)[0].files).toHaveLength(cutShort.stored)

  // What came has no gap, so only the broken association shows that it is not all.
  node = await start(home)
  expect((await reached(home, 'Chest long', 'held')).reasons).toEqual([expect.stringMatching(/broke off/)])
  await storescu(port, long.slice(cutShort.stored))
  await reached(home, 'Chest long', 'computing')
  await kill()
  expect(await seriesIn(pacs)).toEqual([])

  killed = undefined
  node = await start(home)
  await vi.waitUntil(() => killed, 120_000)
  const [[, arrived]] = await seriesIn(pacs)
  expect(arrived).toBeLessThan(12)

  node = await start(home)
  await reached(home, 'Chest long', 'sent')
  expect(await seriesIn(pacs)).toEqual([['Chest long, Low dose', 12]])
})

test('a doubt about the values or the patient waits for a person, and so does a PACS that is down', async () => {
  const home = scratchFolder()
  writeRules(home, { rules: [rule(pacs.dicom, { sendOriginals: true })] })
  await storescu(pacs.dicomPort, knee, '-aec', 'PACS')
  await pacs.stop()
  await start(home)
  await storescu(port, [...gap.toSpliced(2, 1), ...mixed])
  const held = await reached(home, 'Chest gap', 'held')
  expect(held.reasons).toEqual([expect.stringMatching(/1 slice is missing/)])
  expect((await reached(home, 'Chest mixed', 'failed')).reasons[0]).toMatch(/more than one patient.*Rita.*Tom/)

  expect(sinoptic(home, 'received', 'send', held.id.slice(0, 8)).stderr).toMatch(/Waits for you.*Ramp\^Rita/)
  await reached(home, 'Chest gap', 'made', ({ reasons }) => /refused the connection/.test(reasons[0]))
  await pacs.start()
  await reached(home, 'Chest gap', 'sent')

  await storescu(port, other)
  const { reasons, id } = await reached(home, 'Chest other', 'held')
  expect(reasons[0]).toMatch(/Else\^Eve \(ID P1\), but the PACS has Ramp\^Rita/)
  const renamed = sinoptic(home, 'received', 'send', id, '--patient-name', 'A^B', '--patient-id', 'P9')
  expect([renamed.status, renamed.stderr]).toEqual([1, expect.stringMatching(/already belongs to a patient/)])
  sinoptic(home, 'received', 'remove', id)
  await reached(home, 'Chest other', 'removed', ({ files }) => files.length === 0)
  expect(await seriesIn(pacs)).toEqual(
    [
      ['Chest gap', 4],
      ['Chest gap, Low dose', 5],
      ['Knee', 2],
    ].sort(),
  )
  const decided = auditOf(home).filter(({ event }) => event === 'decided')
  expect(decided.map(({ action, user }) => [action, Boolean(user)])).toEqual([
    ['send', true],
    ['remove', true],
  ])
})

test('a raw scan in a watched folder is given its patient, and goes by DICOMweb with no secret in the log', async () => {
  const home = scratchFolder()
  const scan = join(home, 'scans', 'rod 1')
  mkdirSync(scan, { recursive: true })
  const write = `
import numpy as np
across = np.arange(48) - 23.5
np.save("views.npy", np.tile(0.04 * np.sqrt(np.maximum(15 ** 2 - across ** 2, 0)), (72, 2, 1)).astype("f4"))`
  execFileSync('/usr/bin/python3', ['-c', write], { cwd: scan })
  const geometry = { type: 'parallel', pixelSize: [1, 1], centre: [23.5, 0.5], angles: { start: 0, step: 2.5 } }
  const channels = [{ data: 'views.npy', kind: 'line-integrals' }]
  writeFileSync(
    join(scan, 'scan.json'),
    JSON.stringify({ format: 'sinoptic-scan/1', modality: 'CT', geometry, channels }),
  )
  expect(sinoptic(home, 'pacs', 'add', 'Web', pacs.web, '--user', 'ann').status).toBe(0)
  const when = { station: 'scans', seriesDescription: 'rod*' }
  writeRules(home, { watch: ['scans'], keepDays: 0, rules: [{ name: 'Rods', when, protocol: 'Standard', to: 'Web' }] })
  vi.stubEnv('SINOPTIC_PACS_SECRET', 'hunter2')
  onTestFinished(() => void vi.unstubAllEnvs())
  const node = await start(home)

  const { id, reasons } = await reached(home, 'rod 1', 'held')
  expect(reasons).toEqual([expect.stringMatching(/names no patient/)])
  expect(sinoptic(home, 'received', 'send', id).status).toBe(1)
  const worklist = await startWlmscpfs(writeWorklist(scratchFolder()))
  sinoptic(home, 'received', 'send', id, '--worklist', worklist.url, '--accession', 'A1')
  await reached(home, 'rod 1', 'sent', ({ resultBytes }) => resultBytes === 0)
  const [study] = await (await fetch(`${pacs.rest}/studies?expand`)).json()
  expect(study.PatientMainDicomTags).toMatchObject({ PatientName: 'Müller^Zoë', PatientID: 'P1' })
  expect(study.MainDicomTags).toMatchObject({ StudyInstanceUID: '1.2.8.1', AccessionNumber: 'A1' })
  expect(await seriesIn(pacs)).toEqual([[expect.stringMatching(/^rod 1, Standard/), 2]])
  expect(readdirSync(scan)).toEqual(['scan.json', 'views.npy'])
  const written = [
    node.log(),
    JSON.stringify(auditOf(home)),
    readFileSync(join(home, 'receiving/series', id, 'series.json')),
  ]
  expect(written.join()).toContain(pacs.web)
  expect(written.join()).not.toMatch(new RegExp(`hunter2|${btoa('ann:hunter2').slice(0, 12)}`))
})
