import { defineConfig } from 'vitest/config'

export default defineConfig({
  oxc: { target: 'es2022' },
  test: {
    include: ['tests/**/*.test.ts'],
    // Software WebGPU on a busy machine is slow; these limits only catch hangs.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    // Only the tests of the check itself pay for it, and nothing is written to the user's settings folder.
    env: { SINOPTIC_GPU_CHECK: 'off' },
    maxWorkers: 2,
    pool: 'forks',
  },
})
