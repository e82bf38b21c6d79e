import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { beforeAll, onTestFinished } from 'vitest'
import { mean, spread } from '../../core/base/numbers'
import { projectEllipsoids, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { posesOf } from '../../core/geometry/geometry'
import { openScan } from '../../electron/engine/open-scan'
import { scratchFolder, sharedFolder } from './scratch'

/** No mirror image or turn of it matches it. */
export const LOPSIDED: Ellipsoid[] = [
  { centre: [6, -4, 0], radii: [70, 55, 58], value: 0.02 },
  { centre: [38, 10, 4], radii: [17, 17, 17], value: 0.02 },
  { centre: [-15, -28, -9], radii: [14, 14, 14], value: -0.01 },
]

/** Writes a folder for each kind of scanner in these families, which lasts while a file's tests run. */
export function scannerFolders(...families: ('folders' | 'dicom')[]) {
  const at = sharedFolder()
  beforeAll(() => {
    for (const family of families)
      execFileSync('/usr/bin/python3', ['-B', join(__dirname, `scanners/${family}.py`), at(), JSON.stringify(LOPSIDED)])
  })

  async function open(path, series?) {
    const scan = await openScan(resolve(at(), path), series)
    onTestFinished(() => scan.close())
    return scan
  }

  /** A copy of a scanner's folder, with one of its text files changed. */
  function edited(name, file?, change?) {
    const copy = scratchFolder()
    cpSync(at(name), copy, { recursive: true })
    if (file) writeFileSync(join(copy, file), change(readFileSync(join(copy, file), 'latin1')))
    return copy
  }

  return { at, open, edited }
}

/** How far, on average, the views lie from what the scan's own geometry sees of the phantom. */
export async function misfit({ geometry, channels }) {
  const errors = []
  for (const { angles, lineIntegrals } of channels) {
    const poses = posesOf(geometry, angles)
    for (const view of spread(angles.length, 9)) {
      const exact = projectEllipsoids(LOPSIDED, geometry, poses[view])
      errors.push(mean((await lineIntegrals(view)).map((value, at) => Math.abs(value - exact[at]))))
    }
  }
  return Math.max(...errors)
}

// A tenth of a column misplaced gives a misfit of 0.01.
export const [EXACT, ESTIMATED] = [0.001, 0.015]
