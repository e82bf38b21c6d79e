import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { _electron, type Page } from 'playwright-core'
import { expect, onTestFinished, test } from 'vitest'
import { electronCommand } from '../../scripts/electron-launch.mjs'
import { CHROMIUM, launchBrowser, launchServer, OFFLINE_FLAGS, onPath } from './browser.mjs'
import { scratchFolder } from './scratch'

/** Only catches hangs: the machine may be busy. */
export const PATIENCE = { timeout: 120_000 }

/** These only pick the software adapter. The app must turn WebGPU on by itself, as it must for a user. */
export const SOFTWARE_WEBGPU = [
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  '--use-gl=angle',
  '--use-vulkan=swiftshader',
  '--disable-vulkan-surface',
]

/** A folder to work in, with settings and temporary files of its own. */
export function sandbox() {
  const folder = scratchFolder()
  const temporary = join(folder, 'tmp')
  mkdirSync(temporary)
  // The virtual display is X11, whatever desktop runs the tests.
  const display = { XDG_SESSION_TYPE: 'x11', WAYLAND_DISPLAY: undefined }
  // With no session bus, Linux has no key store, so the user's own is left alone.
  const own = {
    SINOPTIC_HOME: join(folder, 'settings'),
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(folder, 'no-bus')}`,
  }
  return { folder, temporary, env: { ...process.env, TMPDIR: temporary, ...display, ...own } }
}

/** `sinoptic serve`, until the test ends. */
export async function serveApp(...args: string[]) {
  const { folder, temporary, env } = sandbox()
  const server = await launchServer(args, { cwd: folder, env })
  onTestFinished(() => server.stop())
  return { ...server, folder, temporary, env }
}

/** A script error or a breach of the content policy fails the test. */
function watchPage(page: Page) {
  const faults: string[] = []
  page.setDefaultTimeout(PATIENCE.timeout)
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (line) => /Content Security Policy/i.test(line.text()) && faults.push(line.text()))
  onTestFinished(() => expect(faults).toEqual([]))
}

/** Several processes race in these tests, and a busy machine can lose one. A real fault fails twice. */
const ONE_RETRY = { retry: 1 }

function skipping(name: string, missing: string, skip: () => never): never {
  console.warn(`Skipped "${name}": ${missing}.`)
  return skip()
}

/** A test of the served app, open in Chromium. */
export function browserTest(
  name: string,
  body: (app: Awaited<ReturnType<typeof serveApp>> & { page: Page }) => Promise<void>,
) {
  test(name, ONE_RETRY, async ({ skip }) => {
    if (!CHROMIUM) skipping(name, 'chromium is not on the PATH', skip)
    const [server, { browser, page }] = await Promise.all([serveApp(), launchBrowser()])
    onTestFinished(() => browser.close())
    watchPage(page)
    await page.goto(server.address)
    await body({ ...server, page })
  })
}

function electronRuntime() {
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH) return resolve(process.env.ELECTRON_OVERRIDE_DIST_PATH)
  const installed = resolve(__dirname, '../../node_modules/electron/dist')
  return existsSync(installed) ? installed : undefined
}

export async function virtualDisplay() {
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1920x1080x24', '-nolisten', 'tcp'])
  onTestFinished(() => void server.kill())
  return `:${String(await once(server.stdout, 'data')).trim()}`
}

async function launchElectron(runtime: string, paths: string[]) {
  const { folder, env } = sandbox()
  const { executable, args } = electronCommand(runtime, join(folder, 'runtime'))
  const electron = await _electron.launch({
    ...PATIENCE,
    executablePath: join(__dirname, 'electron-once-loaded.mjs'),
    cwd: folder,
    args: [...OFFLINE_FLAGS, ...SOFTWARE_WEBGPU, ...args, ...paths],
    env: { ...env, REAL_ELECTRON: executable, DISPLAY: await virtualDisplay() },
  })
  const child = electron.process()
  const exited = once(child, 'exit')
  onTestFinished(async () => {
    // Playwright gives it a process group of its own, which holds its workers too.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL')
    await exited
  })
  const page = await electron.firstWindow(PATIENCE)
  watchPage(page)
  // Playwright finds the `electron` module in a way that Node 18 lacks.
  const main = await electron.evaluateHandle((found) => (found.app ? found : process.mainModule.require('electron')))
  return { electron: main, page, folder, env, exited }
}

/** A test in real Electron, on a virtual display, with software WebGPU. `launch` takes the paths to open. */
export function electronTest(
  name: string,
  body: (launch: (...paths: string[]) => ReturnType<typeof launchElectron>, runtime: string) => Promise<void>,
  obstacle?: () => string | undefined,
) {
  test(name, ONE_RETRY, async ({ skip }) => {
    const reason = obstacle?.()
    if (reason) skipping(name, reason, skip)
    if (!onPath('Xvfb')) skipping(name, 'Xvfb is not on the PATH', skip)
    const runtime = electronRuntime() || skipping(name, 'set ELECTRON_OVERRIDE_DIST_PATH to an Electron runtime', skip)
    await body((...paths) => launchElectron(runtime, paths), runtime)
  })
}
