import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { checkLimit, checkNesting } from '../../core/formats/limits'
import { UNFINISHED } from '../files/whole-folder'

const SYSTEM_LITTER = /^(\._.*|\.DS_Store|__MACOSX|\.Trash.*|\$RECYCLE\.BIN|System Volume Information|\.git)$/i

/** What operating systems leave beside users' files, and the half-written result of a job that was killed. */
export const isLitter = (name: string): boolean => SYSTEM_LITTER.test(name) || name.startsWith(UNFINISHED)

/** Discs are mounted with names in either case, some with a version such as ".;1". */
export const discName = (path: string): string =>
  path
    .toUpperCase()
    .replaceAll('\\', '/')
    .replace(/(\.DCM|\.)?(;\d+)?$/, '')

export const isDicomdir = (path: string): boolean => discName(basename(path)) === 'DICOMDIR'

export interface Walk {
  readonly skips: (name: string) => boolean
  readonly onFailure: (path: string, error: unknown) => void
  /** The real paths of the folders that were entered. */
  readonly visited: Set<string>
}

/** Every file at or under a path, in order of name. Links are followed, and no folder is entered twice. */
export function* filesUnder(path: string, walk: Walk, depth = 0): Generator<string> {
  try {
    const status = statSync(path)
    if (status.isFile()) yield path
    if (!status.isDirectory()) return
    checkNesting('it', depth)
    const real = realpathSync(path)
    if (walk.visited.has(real)) return
    walk.visited.add(real)
    const names = readdirSync(path).filter((name) => !walk.skips(name))
    checkLimit('it', names.length, 'entries', 'files')
    for (const name of names.sort()) yield* filesUnder(join(path, name), walk, depth + 1)
  } catch (error) {
    walk.onFailure(path, error)
  }
}

/** As many of a file's first `length` bytes as it has. */
export function readStart(path: string, length: number): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(length)
  const handle = openSync(path, 'r')
  try {
    let held = 0
    for (let got = -1; got !== 0 && held < length; held += got) got = readSync(handle, bytes, held, length - held, held)
    return bytes.subarray(0, held)
  } finally {
    closeSync(handle)
  }
}
