import { build } from 'esbuild'
import { readFileSync } from 'node:fs'
import { inRoot, ROOT } from './root.mjs'

const ENTRIES = {
  sinoptic: 'electron/cli/main.ts',
  main: 'electron/main/main.ts',
  solver: 'electron/workers/solver.ts',
  'simd-thread': 'native-gpu/simd/thread.ts',
}

/** Run-time dependencies carry binaries of their own and stay outside; all else is bundled. */
export async function bundle(entryPoints, outdir) {
  const { dependencies } = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'))
  await build({
    absWorkingDir: ROOT,
    entryPoints,
    outdir,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node18',
    external: ['electron', ...Object.keys(dependencies)],
    // Every command parses the whole bundle. Names and short lines keep a stack trace readable.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    logLevel: 'warning',
  })
}

export const buildNode = () => bundle(ENTRIES, 'dist')
