import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import {
  dropEntry,
  enqueue,
  gatherInstances,
  queueState,
  retryEntry,
  runQueue,
  sendNow,
  sendState,
} from '../../../electron/pacs'
import { startOrthanc } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { instancesIn, NAME, writeSeries } from './support'

const at = sharedFolder()
let orthanc, uids, home

beforeAll(async () => {
  writeSeries([at('ct'), 8, {}])
  uids = (await instancesIn(at('ct'))).map(({ instanceUid }) => instanceUid).sort()
  orthanc = await startOrthanc(at('orthanc'))
})
afterAll(() => orthanc?.stop())
beforeEach(async () => {
  vi.stubEnv('SINOPTIC_HOME', (home = scratchFolder()))
  await orthanc.clear()
})

const queued = async (url, automatic, folder = at('ct')) =>
  enqueue(await gatherInstances(folder), { url }, { automatic })
const reaches = (id, state) => vi.waitFor(() => expect(sendState(id)).toMatchObject(state), { timeout: 60_000 })

function startQueue(options = {}) {
  const stop = new AbortController()
  const running = runQueue({ signal: stop.signal, interval: 20, ...options })
  const end = () => (stop.abort(), running)
  onTestFinished(end)
  return end
}

test.each(['dicom', 'web'])(
  'the PACS dies in the middle of a send by %s and comes back, and has every image once',
  async (route) => {
    const originals = scratchFolder()
    cpSync(at('ct'), originals, { recursive: true })
    const id = await queued(orthanc[route], true, originals)
    rmSync(originals, { recursive: true })
    const stopQueue = startQueue({ onProgress: ({ done }) => done === 3 && orthanc.stop() })
    await reaches(id, { state: 'waiting', sent: 3, messages: [expect.stringContaining('127.0.0.1')] })
    await stopQueue()
    startQueue()
    await orthanc.start()
    await reaches(id, { state: 'sent', sent: 8, messages: [], patients: [{ patientName: NAME }] })
    expect(await orthanc.instanceUids()).toEqual(uids)
    expect(readdirSync(join(home, 'send-queue', id)).filter((name) => name.endsWith('.dcm'))).toEqual([])
  },
)

test('a refusal stops with its reason, and can be retried with a corrected destination, or dropped', async () => {
  const wrong = orthanc.dicom.replace('PACS', 'WRONG')
  const [first, second] = [await queued(wrong, true), await queued(wrong, true)]
  startQueue()
  for (const id of [first, second])
    await reaches(id, { state: 'refused', sent: 0, messages: [expect.stringContaining('"WRONG"')] })
  await dropEntry(second)
  await retryEntry(first, { url: orthanc.dicom })
  await reaches(first, { state: 'sent' })
  expect(queueState().entries.map(({ id }) => id)).toEqual([first])
  await expect(dropEntry('..')).rejects.toThrow('no entry')
})

test('the background queue leaves a command-line entry alone, and is not held up by a damaged one', async () => {
  const [manual, damaged, automatic] = [
    await queued(orthanc.dicom, false),
    await queued(orthanc.dicom, true),
    await queued(orthanc.dicom, true, at('ct/1.dcm')),
  ]
  writeFileSync(join(home, 'send-queue', damaged, 'entry.json'), '{')
  startQueue()
  await reaches(automatic, { state: 'sent' })
  expect(sendState(manual).state).toBe('paused')
  expect(await orthanc.instanceUids()).toEqual([uids[0]])
  expect(queueState().damaged).toMatchObject([{ id: damaged }])
})

test('two senders never send one entry twice', async () => {
  const id = await queued(orthanc.dicom, false)
  const onProgress = vi.fn()
  await Promise.allSettled([sendNow(id, { onProgress }), sendNow(id, { onProgress })])
  expect(onProgress).toHaveBeenCalledTimes(8)
})
