// Packs the desktop app into a folder under release/, or with --deb, --linux, --mac or --win into a system's installers.
import './ready.mjs'
import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { inRoot, ROOT } from './build/root.mjs'
import { builderFlags, unpackedApp } from './electron-launch.mjs'

const wantsDeb = process.argv.includes('--deb')
const given = process.argv.slice(2).filter((flag) => flag !== '--deb')
const { ELECTRON_OVERRIDE_DIST_PATH: override, INIT_CWD = '' } = process.env

if (wantsDeb && (process.platform !== 'linux' || spawnSync('dpkg-deb', ['--version']).status !== 0)) {
  console.error('A .deb is made on Linux, with dpkg-deb. Build it on Debian or Ubuntu.')
  process.exit(1)
}

const flags = [
  ...(given.some((flag) => /^--(linux|mac|win|dir)/.test(flag)) ? [] : ['--dir']),
  ...(override ? builderFlags(resolve(INIT_CWD, override)) : []),
  ...given,
]
const builder = inRoot('node_modules', 'electron-builder', 'cli.js')
process.exitCode = spawnSync(process.execPath, [builder, ...flags], { cwd: ROOT, stdio: 'inherit' }).status ?? 1

if (wantsDeb && process.exitCode === 0) {
  // It needs packages, which a fresh clone has only by now.
  const { makeDeb } = await import('./debian/deb.mjs')
  console.log(makeDeb(unpackedApp(inRoot('release'))))
}
