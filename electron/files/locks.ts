import { renameSync, rmSync } from 'node:fs'

/** What Windows, and a Windows share, answer while a virus scanner or an indexer has a file open. */
const LOCKED = ['EPERM', 'EACCES', 'EBUSY']

/** Milliseconds. The wait blocks its process, so the app's own small files get less than a result does. */
export const LOCK_PATIENCE = { file: 3000, result: 15_000 }

export const isLocked = (error: unknown, codes = LOCKED): boolean =>
  codes.includes(String((error as NodeJS.ErrnoException | undefined)?.code))

/** Repeats the action while it fails as a locked file makes it fail. */
export function outlastLock<T>(action: () => T, patience = LOCK_PATIENCE.file, codes = LOCKED): T {
  const end = Date.now() + patience
  for (let pause = 10; ; pause = Math.min(2 * pause, 250)) {
    try {
      return action()
    } catch (error) {
      if (!isLocked(error, codes) || Date.now() >= end) throw error
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
  }
}

export const renamePatiently = (from: string, to: string, patience?: number): void =>
  outlastLock(() => renameSync(from, to), patience)

/** For what is no longer needed: a leftover must not turn finished work into a failure. */
export function tidyAway(path: string): void {
  try {
    outlastLock(() => rmSync(path, { recursive: true, force: true }))
  } catch {
    // It stays behind.
  }
}
