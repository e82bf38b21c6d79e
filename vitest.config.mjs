import { readdirSync, readFileSync } from 'node:fs'
import { defineConfig } from 'vitest/config'
import { inRoot } from './scripts/build/root.mjs'

const files = readdirSync(inRoot('tests'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `tests/${name.replaceAll('\\', '/')}`)

// Loading the source takes longer than most files' tests, so files share a process unless they replace a part of it or
// measure its memory.
const NEEDS_ITS_OWN = /\b(vi\.(mock|doMock|resetModules)|provideModels|useSystemProxy)\(|support\/mutations/
const alone = files.filter((path) => NEEDS_ITS_OWN.test(readFileSync(inRoot(path), 'utf8')))
const kernels = files.filter((path) => path.startsWith('tests/native-gpu/') && !alone.includes(path))
const shared = files.filter((path) => !alone.includes(path) && !kernels.includes(path))

// Two files run at once, so threads would only wait for each other. The kernels' own tests have several.
const project = (name, include, isolate, threads) => ({
  extends: true,
  test: { name, include, isolate, env: { SINOPTIC_THREADS: `${threads}` } },
})

export default defineConfig({
  oxc: { target: 'es2022' },
  test: {
    projects: [
      project('shared', shared, false, 1),
      project('kernels', kernels, false, 3),
      project('alone', alone, true, 1),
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
