import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { runAgain } from '../../electron/session/run-again'
import { loadResult } from '../../electron/workspace/kept-result'
import { browserTest, PATIENCE, sandbox } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { button, openInBrowser, protocol, shots, startJob, valueAt } from '../support/app-page'
import { launchServer } from '../support/browser.mjs'
import { WATER_MU, writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'
import { ENDLESS, openSession } from '../support/session'

const DISTANCE = {
  number: 1,
  kind: 'distance',
  points: [
    [0, 0, 0.5],
    [3, 4, 0.5],
  ],
  plane: { across: [1, 0, 0], down: [0, 1, 0] },
}

async function sessionWithResult() {
  const opened = openSession()
  const data = scratchFolder()
  const scan = await opened.open(writeDiscScan(data))
  const job = await opened.start(scan, { method: 'fbp' })
  await opened.done(job)
  return { ...opened, data, scan, job, jobFile: join(opened.folder, 'jobs', job, 'job.json') }
}

test('results, measurements, spectra and settings come back, even when the scan’s files have gone', async () => {
  const { session, folder, data, scan, job } = await sessionWithResult()
  await session.inputs.setBeam(scan, 0, { kVp: 90, anode: 'W' })
  session.jobs.update(job, { measurements: [DISTANCE] })
  session.prefer({ device: 'cpu' })
  const [before, voxels] = [session.jobs.get(job), loadResult(session.jobs.finished(job).folder)]
  session.close()

  const next = openSession(folder)
  expect(next.session.jobs.all).toEqual([before])
  expect(next.session.preferences.device).toBe('cpu')
  expect((await next.session.inputs.refresh(scan)).scan.beams).toMatchObject([{ kVp: 90 }])
  const again = await runAgain(next.session, job)
  await next.done(again)
  expect(loadResult(next.session.jobs.finished(again).folder).maps).toEqual(voxels.maps)
  next.session.close()

  rmSync(join(data, 'scan.json'))
  const last = openSession(folder).session
  await expect(runAgain(last, job)).rejects.toThrow(/scan\.json/)
  await last.exports.write(job, { destination: join(data, 'out'), format: 'nii' })
  expect(readdirSync(join(data, 'out'))).toContain('image.nii')
  writeDiscScan(data)
  expect(last.jobs.get(await runAgain(last, job)).status).toBe('running')
})

test('a workspace in the first released formats opens whole', async () => {
  const folder = scratchFolder()
  cpSync(join(__dirname, '..', 'stored', 'workspace-1'), folder, { recursive: true })
  const { session, done } = openSession(folder)
  expect(session.workspace.troubles).toEqual([])
  const [[scan], [job]] = [session.inputs.all, session.jobs.all]
  expect(session.preferences).toEqual({ device: 'cpu', selectedId: job.id })
  expect(scan).toMatchObject({ source: 'phantom:water', draft: { protocol: 'Low dose' }, beams: [{ kVp: 120 }] })
  expect(job).toMatchObject({ status: 'done', measurements: [DISTANCE], result: { maps: [{ unit: 'HU' }] } })
  const middle = (id: string) => loadResult(session.jobs.finished(id).folder).maps[0].values[4 * 8 + 4]
  expect(Math.abs(middle(job.id))).toBeLessThan(60)
  await session.exports.write(job.id, { destination: join(folder, 'out'), format: 'dicom' })
  const again = await runAgain(session, job.id)
  await done(again)
  expect(middle(again)).toBeCloseTo(middle(job.id), -1)
})

test('a result that was written before the app heard of it is found', async () => {
  const { session, folder, job, jobFile } = await sessionWithResult()
  session.close()
  writeFileSync(jobFile, JSON.stringify({ ...JSON.parse(readFileSync(jobFile, 'utf8')), status: 'running' }))
  expect(openSession(folder).session.jobs.get(job)).toMatchObject({ status: 'done', result: { device: 'cpu' } })
})

test('a damaged record, or one from a later version, is reported and left alone, and the rest open', async () => {
  const { session, folder, scan, job, jobFile, start, done } = await sessionWithResult()
  const other = await start(scan, { method: 'fbp' })
  await done(other)
  session.close()
  const later = readFileSync(jobFile, 'utf8').replace('sinoptic-job/1', 'sinoptic-job/99')
  writeFileSync(jobFile, later)
  writeFileSync(join(folder, 'inputs', scan, 'input.json'), '{"format": "sinoptic-inp')

  const next = openSession(folder).session
  expect(next.workspace.troubles).toEqual([
    expect.stringContaining(scan),
    expect.stringMatching(`${job}.*sinoptic-job/99`),
  ])
  expect(next.jobs.all).toMatchObject([{ id: other, status: 'done' }])
  expect(next.inputs.all).toMatchObject([{ id: scan, name: 'Unknown scan' }])
  next.close()
  expect(readFileSync(jobFile, 'utf8')).toBe(later)
})

test('the export of a result whose record is gone or cut short names the file', async () => {
  const { session, data, job } = await sessionWithResult()
  const record = join(session.jobs.finished(job).folder, 'result.json')
  const exported = () => session.exports.write(job, { destination: join(data, 'out'), format: 'nii' })
  writeFileSync(record, '{"format": "sinoptic-ke')
  await expect(exported()).rejects.toThrow(`${record} cannot be used`)
  rmSync(record)
  await expect(exported()).rejects.toThrow(`${record} is gone`)
})

test('a second Sinoptic leaves the workspace to the first', async () => {
  const { session, folder, open, start, underWay } = openSession()
  const job = await start(await open(writeDiscScan(scratchFolder())), ENDLESS)
  await underWay(job)
  const second = openSession(folder).session
  expect(second.workspace.troubles).toEqual([expect.stringMatching(/Another Sinoptic.*temporary/)])
  expect(second.jobs.all).toEqual([])
  second.close()
  expect(session.jobs.get(job).status).toBe('running')
})

browserTest('a killed app loses nothing finished, and offers its job again', async ({ page, folder, env, stop }) => {
  await openInBrowser(page, writeDiscScan(folder))
  await startJob(page, 'fbp')
  await button(page, 'Export…').waitFor()
  await button(page, 'Back to set-up').click()
  await startJob(page, 'sirt', { Iterations: '5000', 'Grid size x': '128' })
  await button(page, 'Stop and keep').waitFor()
  await shots(page, 'job-busy')
  await button(page, 'Jobs 1').click()
  await page.getByRole('img', { name: /^Cost over/ }).waitFor()
  await shots(page, 'jobs-busy')
  await stop('SIGKILL')
  await page.getByText('Sinoptic is not answering').first().waitFor()

  const server = await launchServer([], { cwd: folder, env })
  onTestFinished(() => server.stop())
  await page.goto(server.address)
  await page.getByText('“Standard” had not finished when Sinoptic last stopped.').waitFor()
  await page
    .getByRole('navigation')
    .getByRole('button', { name: /^1\. Standard/ })
    .click()
  expect((await valueAt(page, 0, 0.2)).value).toBeCloseTo(WATER_MU, 3)
  await shots(page, 'interrupted')
  await page.keyboard.press('Alt+ArrowUp')
  await protocol(page, 'Standard').waitFor()
  expect(await page.getByLabel(/^Iterations/).inputValue()).toBe('5000')

  await button(page, 'Resume it').click()
  await button(page, 'Stop and keep').click()
  await page.getByText(/stopped early/).waitFor()
})

/** The server gets a disk of its own, which no other process has mounted. */
const ON_SMALL_DISK = [
  'unshare',
  '-rm',
  'sh',
  '-c',
  'mount -t tmpfs -o size=2m tmpfs "$SINOPTIC_HOME" && exec "$@"',
  'sh',
]

test('on a full disk a finished result and new measurements wait, and are saved once there is room', async ({
  skip,
}) => {
  const { folder, env } = sandbox()
  mkdirSync(env.SINOPTIC_HOME)
  if (spawnSync(ON_SMALL_DISK[0], [...ON_SMALL_DISK.slice(1), 'true'], { env }).status !== 0) {
    console.warn('Skipped the full disk: this system does not let a process mount one.')
    skip()
  }
  const server = await launchServer([], { env, through: ON_SMALL_DISK })
  onTestFinished(() => server.stop())
  const disk = `/proc/${server.pid}/root${env.SINOPTIC_HOME}`
  const app = appAt(server.address)
  const scan = await app.open(writeDiscScan(folder))
  const first = await app.run(scan, 'fbp')
  const stored = () => JSON.parse(readFileSync(join(disk, 'workspace', 'jobs', first.id, 'job.json'), 'utf8'))
  await expect.poll(() => stored().status, PATIENCE).toBe('done')

  expect(() => writeFileSync(join(disk, 'ballast'), Buffer.alloc(2 ** 22))).toThrow(/ENOSPC/)
  expect(statfsSync(disk).bavail).toBe(0)
  await app.call(`review/${first.id}/measurements`, { measurements: [DISTANCE] })
  const second = app.run(scan, 'fbp')
  await app.until(({ jobs }) => jobs.find(({ progress }) => progress?.heldBytes === 4 * 64 * 64 * 8))
  await app.until(({ troubles }) => troubles.find((text) => text.includes('the disk is full')))
  expect(stored()).toMatchObject({ status: 'done' })

  rmSync(join(disk, 'ballast'))
  const voxels = ({ id }) => loadResult(join(disk, 'workspace', 'jobs', id, 'result')).maps
  expect(voxels(await second)).toEqual(voxels(first))
  await app.until(({ troubles }) => troubles.length === 0)
  expect(stored().measurements).toEqual([DISTANCE])
})
