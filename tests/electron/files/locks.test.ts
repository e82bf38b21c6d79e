import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { LOCK_PATIENCE } from '../../../electron/files/locks'
import { writeWholeFolder } from '../../../electron/files/whole-folder'
import { writeDurably } from '../../../electron/files/write-durably'
import { scratchFolder } from '../../support/scratch'

const lock = vi.hoisted(() => ({ code: '', times: 0 }))
vi.mock('node:fs', async (original) => {
  const fs = await original()
  function renameSync(from, to) {
    if (lock.times-- > 0) throw Object.assign(new Error('locked'), { code: lock.code })
    fs.renameSync(from, to)
  }
  return { ...fs, renameSync }
})

const writeOne = async (staging) => writeFileSync(join(staging, 'a'), 'result')

test.each(['EPERM', 'EACCES', 'EBUSY'])('a brief %s loses nothing', async (code) => {
  const root = scratchFolder()
  mkdirSync(join(root, 'old'))
  for (const name of ['new', 'old']) {
    Object.assign(lock, { code, times: 2 })
    await writeWholeFolder(join(root, name), writeOne)
  }
  lock.times = 2
  writeDurably(join(root, 'record'), 'text')
  expect(readdirSync(root, { recursive: true }).sort()).toEqual(['new', 'new/a', 'old', 'old/a', 'record'])
})

test('after a lasting lock the result is kept, and the message says where', async () => {
  Object.assign(lock, { code: 'EPERM', times: Infinity })
  LOCK_PATIENCE.result = 30
  const { message } = await writeWholeFolder(join(scratchFolder(), 'result'), writeOne).catch((error) => error)
  expect(readFileSync(join(/hidden folder (.*)\. Move/.exec(message)[1], 'a'), 'utf8')).toBe('result')
})
