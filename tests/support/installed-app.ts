import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chromium } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'
import { PATIENCE } from './app'
import { OFFLINE_FLAGS } from './browser.mjs'

/** The packed app's fuses leave no way into its main process, so only its page is driven. `options` are for `spawn`. */
export async function startInstalled(executable: string, args: string[], options) {
  const app = spawn(executable, [...OFFLINE_FLAGS, '--remote-debugging-port=0', ...args], {
    ...options,
    detached: true,
  })
  const exited = once(app, 'exit')
  const isRunning = () => app.exitCode === null && app.signalCode === null
  async function stop() {
    if (!isRunning()) return
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', `${app.pid}`, '/t', '/f'])
    else process.kill(-app.pid, 'SIGKILL')
    await exited
  }
  onTestFinished(stop)
  let said = ''
  app.stderr.on('data', (text) => (said += text))
  const address = () => `http://${said.match(/DevTools listening on ws:\/\/([^/]+)\//)[1]}`
  const titles = async () => (await (await fetch(`${address()}/json/list`)).json()).map(({ title }) => title)
  await expect.poll(async () => !isRunning() || (await titles()).includes('Sinoptic'), PATIENCE).toBe(true)
  expect(isRunning(), said).toBe(true)
  const browser = await chromium.connectOverCDP(address(), { noDefaults: true })
  const [page] = browser.contexts()[0].pages()
  page.setDefaultTimeout(PATIENCE.timeout)
  return { browser, page, stop }
}
