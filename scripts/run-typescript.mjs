// Runs a TypeScript file of this project on Node 20: node scripts/run-typescript.mjs FILE [ARGUMENT...]
import { spawnSync } from 'node:child_process'
import { basename } from 'node:path'
import { bundle } from './build/node.mjs'
import { inRoot } from './build/root.mjs'

const [file, ...args] = process.argv.slice(2)
const name = basename(file, '.ts')
await bundle({ [name]: file }, 'out/scripts')
process.exitCode =
  spawnSync(process.execPath, [inRoot('out/scripts', `${name}.cjs`), ...args], { stdio: 'inherit' }).status ?? 1
