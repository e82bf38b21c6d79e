import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { Script } from 'node:vm'
import { inRoot } from './root.mjs'

/** Makes dist/cli.cjs a function for electron/cli/launch.ts to call, and saves its bytecode. */
export function saveBytecode() {
  const [bundled, filename, saved] = ['cli.cjs', 'cli.js', 'cli.bytecode'].map((name) => inRoot('dist', name))
  // A script cannot import, so the launcher does that for it.
  const body = readFileSync(bundled, 'utf8').replaceAll('import("', 'importModule("')
  const source = `(function (require, __dirname, importModule) {${body}\n})`
  // V8 would take old bytecode for any source of the same length.
  rmSync(saved, { force: true })
  writeFileSync(filename, source)
  rmSync(bundled)
  writeFileSync(saved, new Script(source, { filename }).createCachedData())
}
