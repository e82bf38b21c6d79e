import { afterAll, vi } from 'vitest'

// The next file runs in the same process. The software driver stays, since the module that names it is loaded only once.
const before = { ...process.env }

afterAll(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
  vi.unstubAllGlobals()
  vi.unstubAllEnvs()
  for (const name of Object.keys(process.env))
    if (!(name in before) && name !== 'VK_ICD_FILENAMES') delete process.env[name]
  Object.assign(process.env, before)
})
