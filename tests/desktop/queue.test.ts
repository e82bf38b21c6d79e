import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { readSlice } from '../../electron/session/kept-result'
import { Session } from '../../electron/session/session'
import { launchInNode } from '../../electron/workers/node-launcher'
import { PATIENCE } from '../support/app'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'

const ENDLESS = { method: 'sirt', settings: { iterations: 5000 }, size: [128, 128, 8] } as const

/** A session on real solver processes, with a way to kill them behind its back. */
async function openSession() {
  const alive = new Set<() => void>()
  const session = new Session((assignment, { onMessage, onExit }) => {
    const kill = launchInNode(assignment, { onMessage, onExit: () => (alive.delete(kill), onExit()) })
    alive.add(kill)
    return kill
  })
  onTestFinished(() => session.close())
  const { id, read } = session.inputs.open(writeDiscScan(scratchFolder()))
  await read
  const start = (recipe) => session.reconstruct(id, recipe, 'cpu')
  const statuses = () => session.state.jobs.map(({ status }) => status)
  const underWay = (job) => expect.poll(() => session.jobs.get(job).progress?.done, PATIENCE).toBeGreaterThan(0)
  return { session, alive, start, statuses, underWay }
}

test('jobs take turns; a cancelled or killed one harms no other', async () => {
  const { session, alive, start, statuses, underWay } = await openSession()
  const [cancelled, skipped, killed, last] = [ENDLESS, ENDLESS, ENDLESS, { method: 'fbp' }].map(start)
  await underWay(cancelled)
  expect(statuses()).toEqual(['running', 'queued', 'queued', 'queued'])
  expect(session.state.atRisk).toBe('4 jobs have not finished.')

  session.jobs.cancel(skipped)
  session.jobs.cancel(cancelled)
  await underWay(killed)
  expect(alive.size).toBe(1)
  for (const kill of alive) kill()

  await expect.poll(statuses, PATIENCE).toEqual(['cancelled', 'cancelled', 'failed', 'done'])
  expect(session.jobs.get(killed).error).toMatch(/stopped unexpectedly/)
  expect(alive.size).toBe(0)
  expect(readdirSync(session.folder)).toEqual([last])
  const { result, folder } = session.jobs.finished(last)
  expect((await readSlice(folder, 0, result.maps[0].grid, 2, 0))[32 * 64 + 32]).toBeCloseTo(WATER_MU, 3)
})

test('a result is at risk until an export has succeeded, and its files go with it', async () => {
  const { session, start, statuses } = await openSession()
  const [wrong, job] = [{ method: 'sirt', settings: { iterations: -1 } }, { method: 'fbp' }].map(start)
  await expect.poll(statuses, PATIENCE).toEqual(['failed', 'done'])
  expect(session.jobs.get(wrong).error).toMatch(/iterations must be a whole number/)

  const exportTo = (destination) => session.export(job, { destination, format: 'nii' })
  const folder = scratchFolder()
  await expect(exportTo(join(writeDiscScan(folder), 'under-a-file'))).rejects.toThrow(/scan\.json/)
  expect(session.state.atRisk).toBe('1 result has not been exported.')
  await exportTo(join(folder, 'out'))
  expect(readdirSync(join(folder, 'out'))).toContain('image.nii')
  expect(session.state.atRisk).toBeUndefined()

  session.jobs.remove(job)
  await expect.poll(() => readdirSync(session.folder), PATIENCE).toEqual([])
})
