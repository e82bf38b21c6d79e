import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { test } from 'vitest'

const DATA = resolve(__dirname, '../../../shared/data')

export const sharedData = (path: string) => resolve(DATA, path)

/** A test of measured data, which is not part of the repository. Without the data it says so and skips. */
export function testWithData(name: string, body: () => Promise<void> | void) {
  test(name, async ({ skip }) => {
    if (!existsSync(DATA)) {
      console.warn(`Skipped "${name}": ../shared/data is missing.`)
      skip()
    }
    await body()
  })
}
