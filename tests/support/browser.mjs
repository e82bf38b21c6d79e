// Plain JavaScript, so that the script that takes the manual's screenshot can use it too.
import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { chromium } from 'playwright-core'
import { inRoot } from '../../scripts/build/root.mjs'

export const OFFLINE_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

export const onPath = (...names) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path))

export const CHROMIUM = onPath('chromium', 'chromium-browser', 'google-chrome')

export async function launchBrowser() {
  if (!CHROMIUM) throw new Error('This needs chromium on the PATH.')
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu', ...OFFLINE_FLAGS] })
  return { browser, page: await browser.newPage({ viewport: { width: 1366, height: 768 } }) }
}

/** Runs `sinoptic serve`. If it exits without an address, this rejects with its exit code and what it said. */
export function launchServer(args = [], { through = [], ...options } = {}) {
  const [program, ...rest] = [...through, process.execPath, inRoot('dist', 'sinoptic.cjs'), 'serve', ...args]
  const child = spawn(program, rest, options)
  let said = ''
  child.stderr.on('data', (text) => (said += text))
  const exited = new Promise((resolve) => child.on('close', resolve))
  const stop = (signal = 'SIGTERM') => (child.kill(signal), exited)
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).once('line', (address) => resolve({ address, stop, pid: child.pid }))
    exited.then((code) => reject(new Error(`exit ${code}: ${said}`)))
  })
}
