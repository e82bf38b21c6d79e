import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { finished } from '../../../core/data/progress'
import { FORMATS } from '../../../core/data/result/result'
import { JobFolder } from '../../../electron/engine/job-folder'
import { openReconstruction } from '../../../electron/engine/open-reconstruction'
import { writeResult } from '../../../electron/engine/write-result'
import { built } from '../../../electron/files/paths'
import { sinoptic } from '../../support/command-line'
import { openDevice } from '../../support/devices'
import { writeDiscScan } from '../../support/disc-scan'
import { checkpointSteps } from '../../support/large-jobs'
import { scratchFolder } from '../../support/scratch'

const JOB = ['reconstruct', 'scan.json', '--method', 'pwls', '--set', 'iterations=25', '--format', 'npy']

const hiddenIn = (folder: string) => readdirSync(folder).filter((name) => name.startsWith('.sinoptic'))

/** Starts the job with a checkpoint at every step, and gives the function that kills it once it is under way. */
async function underWay(folder: string, ...flags: string[]) {
  const env = { ...process.env, SINOPTIC_HOME: folder, SINOPTIC_CHECKPOINT_SECONDS: '0' }
  const job = spawn(process.execPath, [built('sinoptic.cjs'), ...JOB, ...flags], { cwd: folder, env, stdio: 'ignore' })
  onTestFinished(() => void job.kill('SIGKILL'))
  const steps = () => Math.max(...hiddenIn(folder).map((name) => checkpointSteps(join(folder, name))))
  await expect.poll(steps, { timeout: 120_000, interval: 5 }).toBeGreaterThan(6)
  job.kill('SIGSTOP')
  return async () => {
    job.kill('SIGKILL')
    expect((await once(job, 'exit'))[1]).toBe('SIGKILL')
  }
}

const imageIn = (...path: string[]) => readFileSync(join(...path, 'image.npy'))

test('a killed job resumes to the same file, and leaves nothing behind', async () => {
  const folder = scratchFolder()
  writeDiscScan(folder)
  const flags = ['--memory', '1', '--out', 'deep/result']
  const kill = await underWay(folder, ...flags)
  expect(sinoptic(folder, ...JOB, ...flags).stderr).toMatch(/Another Sinoptic is making this result/)
  await kill()
  expect(existsSync(join(folder, 'deep'))).toBe(false)
  // As a kill leaves it that comes while the result is written.
  const halfWritten = join(folder, hiddenIn(folder)[0].replace(/work$/, 'part-0'))
  mkdirSync(halfWritten)
  // A command that is refused must not cost the checkpoint.
  expect(sinoptic(folder, ...JOB, ...flags, '--size', '9000,9000,8').stderr).toMatch(/too large/)

  expect(sinoptic(folder, ...JOB, '--memory', '1', '--out', 'deep/whole').stderr).not.toMatch(/Resumed/)
  expect(sinoptic(folder, ...JOB, ...flags).stderr).toMatch(/Resumed from the checkpoint at \d+%/)
  expect(imageIn(folder, 'deep/result').equals(imageIn(folder, 'deep/whole'))).toBe(true)
  expect([...hiddenIn(folder), ...hiddenIn(join(folder, 'deep'))]).toEqual([])
})

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .sort()
    .map((name) => [name, readFileSync(join(folder, name)).toString('base64')])

test('a result on the disk is written in every format just as one in memory is', async () => {
  const folder = scratchFolder()
  using source = await openReconstruction(writeDiscScan(folder))
  using work = new JobFolder(join(folder, 'work'))
  const recipe = { method: 'fbp', size: [70, 60, 16], voxel: [1, 1, 0.5], memoryMiB: 0.4 }
  const onDisk = await finished(work.run((await openDevice('cpu')).backend, recipe, (on) => source.run(recipe, on)))
  const [map] = onDisk.maps
  expect(map.values).not.toBeInstanceOf(Float32Array)
  const inMemory = { ...onDisk, maps: [{ ...map, values: map.values.subarray(0, map.values.length) }] }
  const identity = { seed: 'same', moment: new Date(0) }
  for (const format of FORMATS) {
    await writeResult(onDisk, join(folder, format, 'a'), format, { identity })
    await writeResult(inMemory, join(folder, format, 'b'), format, { identity })
    expect(filesIn(join(folder, format, 'a'))).toEqual(filesIn(join(folder, format, 'b')))
    expect(filesIn(join(folder, format, 'a')).length).toBeGreaterThan(2)
  }
})
