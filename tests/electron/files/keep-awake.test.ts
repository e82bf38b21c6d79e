import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { keepAwake } from '../../../electron/files/keep-awake'
import { scratchFolder } from '../../support/scratch'

test('the hold lasts until it is given up, and a system without the command does no harm', async () => {
  keepAwake([join(scratchFolder(), 'absent')])()
  const mark = join(scratchFolder(), 'held')
  const letSleep = keepAwake(['sh', '-c', 'touch "$0"; cat; rm "$0"', mark])
  await expect.poll(() => existsSync(mark), { timeout: 60_000 }).toBe(true)
  letSleep()
  await expect.poll(() => existsSync(mark), { timeout: 60_000 }).toBe(false)
})
