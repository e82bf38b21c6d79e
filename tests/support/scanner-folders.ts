import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import type { Ellipsoid } from '../../core/phantoms/ellipsoid'

/** No mirror image or turn of it matches it. */
export const LOPSIDED: Ellipsoid[] = [
  { centre: [6, -4, 0], radii: [70, 55, 58], value: 0.02 },
  { centre: [38, 10, 4], radii: [17, 17, 17], value: 0.02 },
  { centre: [-15, -28, -9], radii: [14, 14, 14], value: -0.01 },
]

/** A folder that holds, while a file's tests run, one folder for each kind of scanner. */
export function scannerFolders() {
  const root = mkdtempSync(join(tmpdir(), 'sinoptic-test-'))
  const script = join(__dirname, '../core/formats/scans/write-scanners.py')
  beforeAll(() => void execFileSync('/usr/bin/python3', [script, root, JSON.stringify(LOPSIDED)]))
  afterAll(() => rmSync(root, { recursive: true }))
  return root
}
