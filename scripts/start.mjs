// npm start [-- SCAN]: opens the app in Electron, or else serves it to a browser.
import './ready.mjs'
import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { inRoot } from './build/root.mjs'
import { electronCommand, executableIn } from './electron-launch.mjs'

const DOWNLOAD_LIMIT_MS = 10 * 60_000
/** Electron that fails sooner than this never opened its window. */
const STARTUP_MS = 10_000

const { DISPLAY, WAYLAND_DISPLAY, ELECTRON_OVERRIDE_DIST_PATH, INIT_CWD } = process.env
const scans = process.argv.slice(2)
let stopped = false

function run(command, args) {
  // Editors built on Electron set this in their terminals, and it would make Electron act as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
  const child = spawn(command, args, { stdio: 'inherit', cwd: INIT_CWD, env })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      stopped = true
      child.kill(signal)
    })
  }
  return new Promise((done) => child.on('error', () => done(1)).on('exit', (code) => done(code ?? 1)))
}

/** Electron's package holds no binary. Its installer fetches one, and runs on Node 20 although it asks for 22. */
function findRuntime() {
  if (ELECTRON_OVERRIDE_DIST_PATH) return resolve(INIT_CWD ?? '', ELECTRON_OVERRIDE_DIST_PATH)
  const inPackage = (name) => inRoot('node_modules', 'electron', name)
  if (!existsSync(inPackage('path.txt')) || !existsSync(executableIn(inPackage('dist')))) {
    console.error('Downloading Electron, once…')
    const { status, stderr } = spawnSync(process.execPath, [inPackage('install.js')], {
      stdio: ['ignore', 2, 'pipe'],
      encoding: 'utf8',
      timeout: DOWNLOAD_LIMIT_MS,
    })
    if (status !== 0)
      console.error(`The download failed: ${stderr?.match(/^\w*Error.*/m)?.[0] ?? 'it did not finish.'}`)
  }
  return inPackage('dist')
}

/** Runs the desktop app until it closes, or returns why it cannot. */
async function tryDesktop() {
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return 'There is no display for a window'
  const runtime = findRuntime()
  if (!existsSync(executableIn(runtime))) return `Electron's binary is not in ${runtime}`
  const scratch = mkdtempSync(join(tmpdir(), 'sinoptic-electron-'))
  const { executable, args } = electronCommand(runtime, scratch)
  const started = Date.now()
  const code = await run(executable, [...args, ...scans])
  rmSync(scratch, { recursive: true, force: true })
  if (code !== 0 && !stopped && Date.now() - started < STARTUP_MS) return 'Electron could not start'
  process.exitCode = code
}

const obstacle = await tryDesktop()
if (obstacle) {
  console.error(`${obstacle}, so the same app is served to your browser instead.`)
  process.exitCode = await run(process.execPath, [inRoot('dist', 'sinoptic.cjs'), 'serve', ...scans])
}
