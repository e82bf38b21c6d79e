import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, onTestFinished } from 'vitest'

const newFolder = () => mkdtempSync(join(tmpdir(), 'sinoptic-test-'))

/** A new folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = newFolder()
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Gives paths in a folder that a whole test file shares, since starting Python for each test is slow. */
export function sharedFolder() {
  const folder = newFolder()
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return (...parts: string[]) => join(folder, ...parts)
}
