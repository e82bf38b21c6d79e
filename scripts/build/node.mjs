import { build } from 'esbuild'
import { copyFileSync, readFileSync } from 'node:fs'
import { saveBytecode } from './bytecode.mjs'
import { modulesIn } from './modules.mjs'
import { inRoot, ROOT } from './root.mjs'

const ENTRIES = {
  sinoptic: 'electron/cli/launch.ts',
  cli: 'electron/cli/main.ts',
  main: 'electron/main/main.ts',
  solver: 'electron/workers/solver.ts',
  'simd-thread': 'native-gpu/simd/thread.ts',
}

/** These are half of all the code, and most commands never need them. In files of their own they are parsed only then. */
const APART = { codecs: 'dcmjs-codecs', dimse: 'dcmjs-dimse', dictionary: 'dcmjs/dictionary' }

const loadedApart = {
  name: 'loaded-apart',
  setup({ onResolve }) {
    for (const [file, name] of Object.entries(APART)) {
      const filter = new RegExp(`^${name}$`)
      onResolve({ filter }, ({ kind }) =>
        kind === 'entry-point' ? undefined : { path: `./${file}.cjs`, external: true },
      )
    }
  },
}

/** Run-time dependencies carry binaries of their own and stay outside; all else is bundled. */
export async function bundle(entryPoints, outdir, plugins = []) {
  const { dependencies } = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'))
  return build({
    absWorkingDir: ROOT,
    entryPoints,
    outdir,
    plugins,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    metafile: true,
    platform: 'node',
    format: 'cjs',
    target: 'node18',
    // Its CommonJS build loads its parts in a way that no bundler can follow.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    external: ['electron', ...Object.keys(dependencies)],
    // Every command parses the whole bundle. Names and short lines keep a stack trace readable.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    logLevel: 'warning',
  })
}

/** dcmjs-codecs looks for this beside its code. */
const CODECS_BINARY = 'dcmjs-native-codecs.wasm'

export async function buildNode() {
  const built = await bundle({ ...ENTRIES, ...APART }, 'dist', [loadedApart])
  saveBytecode()
  copyFileSync(inRoot('node_modules', APART.codecs, 'build', CODECS_BINARY), inRoot('dist', CODECS_BINARY))
  return modulesIn(built)
}
