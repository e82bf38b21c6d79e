import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { atRisk } from '../../electron/session/at-risk'
import { runAgain } from '../../electron/session/run-again'
import { loadResult } from '../../electron/workspace/kept-result'
import { PATIENCE } from '../support/app'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'
import { ENDLESS, openSession } from '../support/session'

const middleValue = (folder: string) => {
  const [{ grid, values }] = loadResult(folder).maps
  return values[(grid.size[0] * (grid.size[1] + 1)) / 2]
}

test('jobs take turns; a cancelled or killed one harms no other, and can be run again', async () => {
  const { session, alive, open, start, statuses, underWay } = openSession()
  const scan = await open(writeDiscScan(scratchFolder()))
  const [cancelled, skipped] = [await start(scan, ENDLESS), await start(scan, ENDLESS)]
  const [killed, last] = [await start(scan, ENDLESS), await start(scan, { method: 'fbp' })]
  await underWay(cancelled)
  expect(statuses()).toEqual(['running', 'queued', 'queued', 'queued'])
  expect(atRisk(session)).toBe('4 jobs have not finished.')

  session.jobs.cancel(skipped)
  session.jobs.cancel(cancelled)
  await underWay(killed)
  expect(alive.size).toBe(1)
  for (const worker of alive) worker.kill()

  await expect.poll(statuses, PATIENCE).toEqual(['cancelled', 'cancelled', 'failed', 'done'])
  expect(session.jobs.get(killed).error).toMatch(/stopped unexpectedly/)
  expect(alive.size).toBe(0)
  expect(atRisk(session)).toBeUndefined()
  expect(middleValue(session.jobs.finished(last).folder)).toBeCloseTo(WATER_MU, 3)

  const { number } = session.jobs.get(killed)
  const again = await runAgain(session, killed)
  expect(session.jobs.get(again).number).toBe(number)
  expect(statuses()).toEqual(['cancelled', 'cancelled', 'done', 'running'])
  expect(session.jobs.get(again).recipe).toMatchObject(ENDLESS)
})

test('stop and keep gives the image so far, and says so', async () => {
  const { session, open, start, underWay, done } = openSession()
  const job = await start(await open(writeDiscScan(scratchFolder())), ENDLESS)
  await underWay(job)
  session.jobs.stopAndKeep(job)
  await done(job)
  const { result, folder } = session.jobs.finished(job)
  expect(result.cost.length).toBeLessThan(2500)
  expect(result.warnings[0]).toMatch(/stopped early/)
  expect(Math.abs(middleValue(folder) / WATER_MU - 1)).toBeLessThan(0.1)
})

test('a failed export leaves the result, and removing the job removes its files', async () => {
  const { session, open, start, statuses } = openSession()
  const scan = await open(writeDiscScan(scratchFolder()))
  const wrong = await start(scan, { method: 'sirt', settings: { iterations: -1 } })
  const job = await start(scan, { method: 'fbp' })
  await expect.poll(statuses, PATIENCE).toEqual(['failed', 'done'])
  expect(session.jobs.get(wrong).error).toMatch(/iterations must be a whole number/)

  const exportTo = (destination) => session.exports.write(job, { destination, format: 'nii' })
  const folder = scratchFolder()
  await expect(exportTo(join(writeDiscScan(folder), 'under-a-file'))).rejects.toThrow(/scan\.json/)
  await exportTo(join(folder, 'out'))
  expect(readdirSync(join(folder, 'out'))).toContain('image.nii')

  const kept = session.jobs.finished(job).folder
  expect(existsSync(kept)).toBe(true)
  session.jobs.remove(job)
  expect(existsSync(kept)).toBe(false)
})
