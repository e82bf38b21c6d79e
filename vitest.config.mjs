import { readdirSync, readFileSync } from 'node:fs'
import { defineConfig } from 'vitest/config'
import { inRoot } from './scripts/build/root.mjs'

const files = readdirSync(inRoot('tests'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `tests/${name.replaceAll('\\', '/')}`)

// Loading the source takes longer than most files' tests, so files share a process unless they replace a part of it.
const replacesModules = (path) =>
  /\b(vi\.(mock|doMock|resetModules)|provideModels|useSystemProxy)\(/.test(readFileSync(inRoot(path), 'utf8'))
const alone = files.filter(replacesModules)

export default defineConfig({
  oxc: { target: 'es2022' },
  test: {
    projects: [
      {
        extends: true,
        test: { name: 'shared', isolate: false, include: files.filter((path) => !alone.includes(path)) },
      },
      { extends: true, test: { name: 'alone', include: alone } },
    ],
    setupFiles: ['tests/support/leave-no-trace.ts'],
    // Software WebGPU on a busy machine is slow; these limits only catch hangs.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    // Only the tests of the check itself pay for it, and nothing is written to the user's settings folder.
    env: { SINOPTIC_GPU_CHECK: 'off' },
    maxWorkers: 2,
    pool: 'forks',
  },
})
