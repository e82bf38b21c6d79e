import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { expect, onTestFinished, test, vi } from 'vitest'
import { checkDestination, writeWholeFolder } from '../../../electron/files/whole-folder'
import { scratchFolder } from '../../support/scratch'

const writeOne = async (staging) => writeFileSync(join(staging, 'a'), 'result')

test('the folder and its parents appear only at the end', async () => {
  const root = scratchFolder()
  await writeWholeFolder(join(root, 'study', 'result'), async (staging) => {
    await writeOne(staging)
    expect(existsSync(join(root, 'study'))).toBe(false)
  })
  expect(readdirSync(root, { recursive: true })).toEqual(['study', 'study/result', 'study/result/a'])
})

test('an empty folder is filled, even through a link', async () => {
  const [real, link] = [scratchFolder(), join(scratchFolder(), 'link')]
  symlinkSync(real, link)
  await writeWholeFolder(link, writeOne)
  expect(readdirSync(real)).toEqual(['a'])
})

test('a full folder, a file and a path through a file are refused', async () => {
  const root = scratchFolder()
  await writeOne(root)
  await expect(checkDestination(root)).rejects.toThrow('not empty')
  await expect(checkDestination(join(root, 'a'))).rejects.toThrow('a file is in the way')
  await expect(checkDestination(join(root, 'a', 'b'))).rejects.toThrow('a file is in the way')
})

test.each([true, false])('files that arrive during the work are kept (folder existed: %s)', async (existed) => {
  const folder = join(scratchFolder(), 'result')
  if (existed) mkdirSync(folder)
  const writing = writeWholeFolder(folder, async (staging) => {
    await writeOne(staging)
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'a'), 'mine')
  })
  await expect(writing).rejects.toThrow('not empty')
  expect([readdirSync(folder), readFileSync(join(folder, 'a'), 'utf8')]).toEqual([['a'], 'mine'])
})

test('a full disk is explained and leaves nothing', async () => {
  const root = scratchFolder()
  const writing = writeWholeFolder(join(root, 'result'), async (staging) => {
    await writeOne(staging)
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' })
  })
  await expect(writing).rejects.toThrow(/result: the disk is full/)
  expect(readdirSync(root)).toEqual([])
})

test.each(['SIGINT', 'SIGTERM'])('%s ends the process and leaves nothing', (signal) => {
  const root = scratchFolder()
  const contents = `require('./electron/files/whole-folder').writeWholeFolder(process.argv[1], async (staging) => {
    require('node:fs').writeFileSync(staging + '/a', 'half')
    process.kill(process.pid, '${signal}')
    await new Promise((done) => setTimeout(done, 10000))
  })`
  const stdin = { contents, resolveDir: process.cwd() }
  const [script] = buildSync({ stdin, bundle: true, platform: 'node', write: false }).outputFiles
  expect(spawnSync(process.execPath, ['-e', script.text, join(root, 'result')]).signal).toBe(signal)
  expect(readdirSync(root)).toEqual([])
})

test('a name that Windows does not allow is refused there before the work starts', async () => {
  const [root, names] = [scratchFolder(), ['what?', 'out" --device cpu', '12:30', 'NUL', 'con.1', 'end.']]
  await checkDestination(join(root, names[0]))
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32')
  onTestFinished(() => platform.mockRestore())
  for (const name of names) await expect(checkDestination(join(root, name, 'a'))).rejects.toThrow(`called "${name}"`)
  await checkDestination(join(root, 'Zoë (1.5) #50%', 'contrast'))
})
