import { defineConfig } from 'vitest/config'

export default defineConfig({
  oxc: { target: 'es2022' },
  test: {
    include: ['tests/**/*.test.ts'],
    // Software WebGPU on a busy machine is slow; these limits only catch hangs.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    pool: 'forks',
  },
})
