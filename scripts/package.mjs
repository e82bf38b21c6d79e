// Packs the desktop app into a folder under release/, or with --linux, --mac or --win into that system's installers.
import './ready.mjs'
import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { inRoot, ROOT } from './build/root.mjs'
import { builderFlags } from './electron-launch.mjs'

const given = process.argv.slice(2)
const { ELECTRON_OVERRIDE_DIST_PATH: override, INIT_CWD = '' } = process.env

const flags = [
  ...(given.some((flag) => /^--(linux|mac|win|dir)/.test(flag)) ? [] : ['--dir']),
  ...(override ? builderFlags(resolve(INIT_CWD, override)) : []),
  ...given,
]
const builder = inRoot('node_modules', 'electron-builder', 'cli.js')
process.exitCode = spawnSync(process.execPath, [builder, ...flags], { cwd: ROOT, stdio: 'inherit' }).status ?? 1
