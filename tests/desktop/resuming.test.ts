import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runAgain } from '../../electron/session/run-again'
import { loadResult } from '../../electron/workspace/kept-result'
import { workFolder } from '../../electron/workspace/save-records'
import { PATIENCE } from '../support/app'
import { worstError } from '../support/arrays'
import { writeDiscScan } from '../support/disc-scan'
import { checkpointSteps, sameBits } from '../support/large-jobs'
import { scratchFolder } from '../support/scratch'
import { ENDLESS, openSession } from '../support/session'

const RECIPE = { size: [64, 64, 8], settings: { strength: 2, iterations: 25 }, method: 'pwls' }

function saveEvery(seconds?: string) {
  vi.stubEnv('SINOPTIC_CHECKPOINT_SECONDS', seconds)
  onTestFinished(() => void vi.unstubAllEnvs())
}

const checkpointed = (folder: string) =>
  expect.poll(() => checkpointSteps(folder), { ...PATIENCE, interval: 5 }).toBeGreaterThan(6)

test('an interrupted job resumes in the next session, to the same result', async () => {
  saveEvery('0')
  const first = openSession()
  const scan = await first.open(writeDiscScan(scratchFolder()))
  const interrupted = await first.start(scan, RECIPE)
  await checkpointed(workFolder(first.session.workspace, interrupted))
  first.session.close()
  await expect.poll(() => first.alive.size, PATIENCE).toBe(0)

  saveEvery(undefined)
  const { session, start, statuses, done } = openSession(first.folder)
  expect(statuses()).toEqual(['interrupted'])
  const jobs = [await runAgain(session, interrupted), await start(scan, RECIPE)]
  await done(jobs[1])
  const [resumed, whole] = jobs.map((job) => loadResult(session.jobs.finished(job).folder))
  expect(resumed.report.resumedAt).toBeGreaterThan(0)
  expect(sameBits(resumed.maps[0], whole.maps[0])).toBe(true)
  expect(readdirSync(join(first.folder, 'jobs')).sort()).toEqual([...jobs].sort())
  expect(existsSync(workFolder(session.workspace, jobs[0]))).toBe(false)
})

test('a result that is made in slabs is kept like any other', async () => {
  const { session, open, start, done } = openSession()
  const scan = await open(writeDiscScan(scratchFolder()))
  const jobs = [await start(scan, { method: 'fbp', memoryMiB: 0.3 }), await start(scan, { method: 'fbp' })]
  await done(jobs[1])
  const [slabs, whole] = jobs.map((job) => loadResult(session.jobs.finished(job).folder))
  expect(worstError(slabs.maps[0].values, whole.maps[0].values)).toBeLessThan(1e-5)
  expect(existsSync(workFolder(session.workspace, jobs[0]))).toBe(false)
})

test('a cancelled job’s checkpoint is removed', async () => {
  saveEvery('0')
  const { session, open, start } = openSession()
  const job = await start(await open(writeDiscScan(scratchFolder())), ENDLESS)
  await checkpointed(workFolder(session.workspace, job))
  session.jobs.cancel(job)
  await expect.poll(() => existsSync(workFolder(session.workspace, job)), PATIENCE).toBe(false)
})
