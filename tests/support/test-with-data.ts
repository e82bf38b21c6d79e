import { test } from 'vitest'
import { hasOutsideData, NO_OUTSIDE_DATA } from './outside-data'

/** A test of data from outside the repository. Without them it says so and skips. */
export function testWithData(name: string, body: () => Promise<void> | void) {
  test(name, async ({ skip }) => {
    if (!hasOutsideData) {
      console.warn(`Skipped "${name}": ${NO_OUTSIDE_DATA}.`)
      skip()
    }
    await body()
  })
}
