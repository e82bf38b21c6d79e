import { EventEmitter } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { GraphicsGuard } from '../../../electron/main/graphics'
import { graphicsRecord, recordGraphics } from '../../../electron/settings/graphics'
import { scratchFolder } from '../../support/scratch'

const electron = vi.hoisted(() => ({ app: undefined, dialog: undefined }))
vi.mock('electron', () => electron)

beforeEach(() => void vi.stubEnv('SINOPTIC_HOME', scratchFolder()))

/** With `dies`, the start does not finish, and an exit breaks it off. */
async function start({ dies = false } = {}) {
  const commandLine = { hasSwitch: () => false, getSwitchValue: () => '', appendSwitch: vi.fn() }
  const calls = { relaunch: vi.fn(), exit: vi.fn(), disableHardwareAcceleration: vi.fn() }
  const app = (electron.app = Object.assign(new EventEmitter(), { commandLine, ...calls }))
  electron.dialog = { showMessageBox: vi.fn() }
  const atExit = vi.spyOn(process, 'once').mockReturnValue(process)
  const guard = new GraphicsGuard()
  const started = guard.during(() =>
    dies ? new Promise((_, reject) => calls.exit.mockImplementation(reject)) : Promise.resolve({} as never),
  )
  atExit.mockRestore()
  if (!dies) await started
  const crash = (seconds, reason = 'crashed') => {
    const uptime = vi.spyOn(process, 'uptime').mockReturnValue(seconds)
    onTestFinished(() => uptime.mockRestore())
    app.emit('child-process-gone', {}, { type: 'GPU', reason })
  }
  return {
    ...calls,
    guard,
    started,
    crash,
    mode: guard.graphics.mode,
    told: electron.dialog.showMessageBox.mock.calls.length,
  }
}

test('each start that dies lowers the next, which says so once, until another version tries again', async () => {
  await start()
  expect((await start({ dies: true })).mode).toBe('best')
  expect((await start({ dies: true })).mode).toBe('usual')
  const safest = await start()
  expect(safest).toMatchObject({ mode: 'none', told: 1 })
  expect(safest.disableHardwareAcceleration).toHaveBeenCalled()
  for (const seconds of [1, 2]) safest.crash(seconds)
  expect(safest.relaunch).not.toHaveBeenCalled()
  expect(await start()).toMatchObject({ mode: 'none', told: 0 })
  recordGraphics({ ...graphicsRecord(), build: 'an earlier one' })
  expect((await start()).mode).toBe('best')
})

test('crashes that are far apart change nothing, and no restart interrupts work', async () => {
  const first = await start()
  for (const seconds of [5, 500, 1000]) first.crash(seconds)
  first.crash(1001, 'clean-exit')
  const second = await start()
  expect(second.mode).toBe('best')
  second.guard.isBusy = () => true
  for (const seconds of [5, 6]) second.crash(seconds)
  expect(second.exit).not.toHaveBeenCalled()
  expect(await start()).toMatchObject({ mode: 'usual', told: 1 })
})

test('a restart while the page loads is no failure to start', async () => {
  const { crash, relaunch, started } = await start({ dies: true })
  for (const seconds of [1, 2]) crash(seconds)
  await expect(started).resolves.toBeUndefined()
  expect(relaunch).toHaveBeenCalledOnce()
  expect(await start()).toMatchObject({ mode: 'usual', told: 1 })
})

test('where the record cannot be kept, the app starts, and does not restart for ever', async () => {
  mkdirSync(process.env.SINOPTIC_HOME, { recursive: true })
  writeFileSync(join(process.env.SINOPTIC_HOME, 'graphics.json'), '{"format": "sinoptic-graphics/2"}')
  const { mode, crash, relaunch } = await start()
  for (const seconds of [1, 2]) crash(seconds)
  expect([mode, relaunch.mock.calls]).toEqual(['best', []])
})
