import { randomUUID } from 'node:crypto'
import { closeSync, fsync, fsyncSync, mkdirSync, openSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { promisify } from 'node:util'
import { outlastLock, renamePatiently, tidyAway } from './locks'

/** Makes sure that a file is on the disk itself, so that a rename cannot outlive its contents in a power cut. */
export function flush(path: string): void {
  const handle = outlastLock(() => openSync(path, 'r+'))
  try {
    fsyncSync(handle)
  } finally {
    closeSync(handle)
  }
}

async function flushAside(handle: number): Promise<void> {
  try {
    await promisify(fsync)(handle)
  } finally {
    closeSync(handle)
  }
}

/** As `flush`, while the process goes on with other work. */
export const flushFile = async (path: string): Promise<void> => flushAside(outlastLock(() => openSync(path, 'r+')))

/** Makes the names in a folder outlast a power cut. Windows and some shares have no such call. */
export async function flushFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return
  await flushAside(openSync(path, 'r')).catch((error: NodeJS.ErrnoException) => {
    if (!['EINVAL', 'ENOTSUP'].includes(String(error.code))) throw error
  })
}

/** Replaces a file in one step: it is then whole, and either old or new. */
export function writeDurably(path: string, text: string, mode = 0o600): void {
  const draft = `${path}.${randomUUID()}.tmp`
  mkdirSync(dirname(path), { recursive: true })
  try {
    writeFileSync(draft, text, { mode })
    flush(draft)
    renamePatiently(draft, path)
  } finally {
    tidyAway(draft)
  }
}

export const isDiskFull = (error: unknown): boolean =>
  error instanceof Error &&
  (['ENOSPC', 'EDQUOT'].includes(String((error as NodeJS.ErrnoException).code)) || isDiskFull(error.cause))
