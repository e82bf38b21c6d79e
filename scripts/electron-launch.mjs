import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './build/root.mjs'

const EXECUTABLE =
  { win32: 'electron.exe', darwin: 'Electron.app/Contents/MacOS/Electron' }[process.platform] ?? 'electron'

export const executableIn = (runtime) => join(runtime, EXECUTABLE)

/** Electron looks for `resources/app` beside its real executable, so that file alone cannot be a symbolic link. */
function linkRuntime(runtime, folder) {
  mkdirSync(join(folder, 'resources'), { recursive: true })
  symlinkSync(ROOT, join(folder, 'resources', 'app'))
  for (const name of readdirSync(runtime)) {
    if (name !== 'resources' && name !== EXECUTABLE) symlinkSync(join(runtime, name), join(folder, name))
  }
  try {
    linkSync(executableIn(runtime), executableIn(folder))
  } catch {
    copyFileSync(executableIn(runtime), executableIn(folder))
  }
}

/**
 * The command that runs this checkout in the Electron of the folder `runtime`. A Linux runtime that lacks Electron's
 * default app, which is what loads a folder, is linked into `scratch` with this checkout as its app.
 */
export function electronCommand(runtime, scratch) {
  // Chromium's sandbox refuses to start as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  if (process.platform !== 'linux' || existsSync(join(runtime, 'resources', 'default_app.asar'))) {
    return { executable: executableIn(runtime), args: [...flags, ROOT] }
  }
  linkRuntime(runtime, scratch)
  return { executable: executableIn(scratch), args: flags }
}

/** Has electron-builder pack the Electron of the folder `runtime`, in place of one that it would download. */
export function builderFlags(runtime) {
  const version = readFileSync(join(runtime, 'version'), 'utf8').trim().replace(/^v/, '')
  return [`-c.electronDist=${runtime}`, `-c.electronVersion=${version}`]
}

/** Where in its `output` folder electron-builder leaves the Linux app for this processor. */
export const unpackedApp = (output) => join(output, `linux${process.arch === 'x64' ? '' : `-${process.arch}`}-unpacked`)
