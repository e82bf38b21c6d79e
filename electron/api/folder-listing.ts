import { readdir, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import { byNumber } from '../../core/formats/files'

const MAX_ENTRIES = 2000

export interface FolderEntry {
  readonly name: string
  readonly path: string
  /** Absent for a folder. */
  readonly bytes?: number
}

export interface FolderListing {
  readonly folder: string
  readonly parent: string
  /** Set where the path that was asked for is a file in `folder`. */
  readonly file?: string
  readonly entries: readonly FolderEntry[]
  /** How many more entries a very large folder holds. */
  readonly omitted: number
}

const isFile = ({ bytes }: FolderEntry) => Number(bytes !== undefined)

/** Nothing for a broken link, a pipe or a device. */
async function entryOf(folder: string, name: string): Promise<FolderEntry[]> {
  const path = join(folder, name)
  const found = await stat(path).catch(() => undefined)
  return found?.isDirectory() ? [{ name, path }] : found?.isFile() ? [{ name, path, bytes: found.size }] : []
}

/** For the page's own file browser, where there are no native dialogs. */
export async function listFolder(path: string): Promise<FolderListing> {
  try {
    const file = (await stat(path)).isDirectory() ? undefined : path
    const folder = file ? dirname(path) : path
    const all = (await readdir(folder, { withFileTypes: true }))
      .filter(({ name }) => !name.startsWith('.'))
      .sort((a, b) => Number(a.isFile()) - Number(b.isFile()) || byNumber(a.name, b.name))
    const entries = (await Promise.all(all.slice(0, MAX_ENTRIES).map(({ name }) => entryOf(folder, name)))).flat()
    entries.sort((a, b) => isFile(a) - isFile(b))
    return { folder, parent: dirname(folder), file, entries, omitted: Math.max(0, all.length - MAX_ENTRIES) }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new InputError(`There is no file or folder ${path}.`)
    throw new InputError(code === 'EACCES' ? `You have no permission to read ${path}.` : messageOf(error))
  }
}
