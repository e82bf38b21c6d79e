import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { built } from '../../../electron/files/paths'
import { sinoptic } from '../../support/command-line'
import { WATER_MU, writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'
import { startSlurm, whyNoSlurm } from '../../support/slurm'
import { readDicom } from '../../support/written-results'

/** It means something to a shell, to a batch script and to Slurm's patterns. */
const ODD = `a b'"$(touch made)\`touch made\`;%j\\#SBATCH é`

/** Loaded into every Node process: while there is a file `kill-N` or `fail-N`, task N dies or cannot write its result. */
const SABOTAGE = `
const fs = require('fs'), marker = (kind) => __dirname + '/' + kind + '-' + process.env.SLURM_ARRAY_TASK_ID
const rename = fs.renameSync
fs.renameSync = (from, to) => {
  if (fs.existsSync(marker('kill'))) fs.rmSync(marker('kill')), process.kill(process.pid, 'SIGKILL')
  if (fs.existsSync(marker('fail')) && fs.statSync(from).isDirectory()) throw Object.assign(new Error(), { code: 'ENOSPC' })
  rename(from, to)
}`

test('a real Slurm makes parts and lists, and gets again only what failed', async ({ skip }) => {
  const missing = await whyNoSlurm()
  if (missing) skip(missing)
  const [slurm, home] = [await startSlurm(), scratchFolder()]
  const folder = join(home, ODD)
  for (const name of ['one', 'two']) {
    mkdirSync(join(folder, name), { recursive: true })
    writeDiscScan(join(folder, name))
  }
  writeFileSync(join(home, 'sabotage.cjs'), SABOTAGE)
  const env = { ...slurm.env, SINOPTIC_HOME: home, NODE_OPTIONS: `--require ${join(home, 'sabotage.cjs')}` }
  const recipe = [
    '--method',
    'fbp',
    '--device',
    'cpu',
    '--size',
    '16,16,8',
    '--voxel',
    '4,4,1',
    '--set',
    `waterMu=${WATER_MU}`,
  ]
  async function submit(flags: string[], leaveAt?: string) {
    const child = spawn(process.execPath, [built('sinoptic.cjs'), 'reconstruct', '--slurm', ...recipe, ...flags], {
      cwd: folder,
      env,
    })
    let said = ''
    child.stderr.on('data', (text) => (said += text).includes(leaveAt ?? '\0') && child.kill('SIGINT'))
    return { status: (await once(child, 'close'))[0], said }
  }

  writeFileSync(join(home, 'kill-2'), '')
  const description = ODD.replace('\\', '')
  const inParts = ['one', '--parts', '3', '--series-description', description, '--sbatch=--time=5', '--out', ODD]
  await submit(inParts, 'Ctrl+C')
  const followed = await submit(inParts)
  expect(followed.status, followed.said).toBe(0)
  expect(followed.said).toMatch(/2 of 3 done/)
  expect(slurm.endedTasks()).toEqual(['1 COMPLETED', '2 COMPLETED', '2 FAILED', '3 COMPLETED'])
  expect(sinoptic(folder, 'reconstruct', 'one', ...recipe, '--out', 'whole').status).toBe(0)
  const images = readDicom(
    [ODD, 'whole'].flatMap((name) =>
      readdirSync(join(folder, name, 'image')).map((file) => join(folder, name, 'image', file)),
    ),
  )
  expect(images).toHaveLength(16)
  expect(images[0].SeriesDescription).toBe(description)
  for (const [z, { values, points }] of images.slice(0, 8).entries()) {
    expect(points[0]).toEqual(images[8 + z].points[0])
    expect(Math.max(...values.map((hu, at) => Math.abs(hu - images[8 + z].values[at])))).toBeLessThanOrEqual(1)
  }

  const list = ['one', join('two', 'scan.json'), '--format', 'npy', '--out', 'list']
  expect((await submit([...list, 'three'])).said).toMatch(/Nothing was submitted\. three/)
  writeFileSync(join(home, 'fail-2'), '')
  const failed = await submit(list)
  expect(failed).toEqual({
    status: 1,
    said: expect.stringMatching(/1 of 2 tasks succeeded[^]*two.scan.json: .*disk is full/),
  })
  rmSync(join(home, 'fail-2'))
  const mended = await submit(list)
  expect(mended).toEqual({ status: 0, said: expect.stringMatching(/Submitted 1 task /) })
  expect(slurm.endedTasks()).toHaveLength(7)
  expect(
    readdirSync(join(folder, 'list'), { recursive: true })
      .filter((name) => name.endsWith('.npy'))
      .sort(),
  ).toEqual([join('one', 'image.npy'), join('two', 'image.npy')])
  expect(readdirSync(folder).sort()).toEqual([ODD, 'list', 'one', 'two', 'whole'])
})
