import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, vi } from 'vitest'
import { scratchFolder } from './scratch'

/** Switches on the check of a new adapter for this test, with a settings folder of its own, which it returns. */
export function checkAdapters() {
  const home = scratchFolder()
  vi.stubEnv('SINOPTIC_GPU_CHECK', undefined).stubEnv('SINOPTIC_HOME', home)
  onTestFinished(() => void vi.unstubAllEnvs())
  return home
}

export const adaptersIn = (home: string) => JSON.parse(readFileSync(join(home, 'adapters.json'), 'utf8'))

/** The one adapter must have passed its check. It is then recorded as having failed. */
export function condemnAdapter(home: string) {
  const file = adaptersIn(home)
  expect(file.adapters.map(({ differsBy }) => differsBy)).toEqual([undefined])
  file.adapters[0].differsBy = '7% in sums'
  writeFileSync(join(home, 'adapters.json'), JSON.stringify(file))
}
