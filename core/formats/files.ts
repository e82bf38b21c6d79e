import { InputError } from '../base/errors'
import { checkTextSize } from './limits'

export interface SourceFile {
  /** Its path, for messages too. */
  readonly name: string
  readonly size: number
  /** A new buffer of exactly that length. It throws an InputError where the file ends sooner. */
  read(offset: number, length: number): Uint8Array<ArrayBuffer>
}

export interface Hdf5Dataset {
  readonly shape: readonly number[]
  /** Entries along the first axis in one stored chunk. */
  readonly chunk: number
  attribute(name: string): unknown
  /** `count` entries along the first axis, or without a range all. */
  read(first?: number, count?: number): unknown
}

export interface Hdf5File {
  /** Full paths, without the leading slash. */
  datasets(): string[]
  dataset(path: string): Hdf5Dataset | undefined
}

/** What readers need of a file system. Paths may differ from the disk's in letter case and in the kind of slash. */
export interface Files {
  open(path: string): SourceFile
  openHdf5(file: SourceFile): Promise<Hdf5File>
  /** The names of the files in a folder, or of its folders; nothing if it is no folder. */
  list(folder: string, kind?: 'files' | 'folders'): string[] | undefined
  /** `path` as seen from the folder that holds the file `from`. */
  beside(from: string, path: string): string
  /** Closes all that was opened. */
  close(): void
}

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1)!

/** A file's name without its folder or ending. A number after the last point is no ending. */
export const stemOf = (path: string): string => baseName(path).replace(/\.[a-z]\w*$/i, '')

/** With its closing slash, so that a name can follow. Empty for a bare name. */
export const folderOf = (path: string): string => path.slice(0, path.length - baseName(path).length)

export const asFolder = (path: string): string => path.replace(/[\\/]*$/, '/')

/** Making one takes as long as opening a scan does. */
let collator: Intl.Collator | undefined

/** view2 comes before view10. */
export const byNumber = (a: string, b: string): number =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b)

/** A folder's entries in order of number, without the hidden ones that other systems leave behind. */
export const namesIn = (files: Files, folder: string, kind?: 'files' | 'folders'): string[] =>
  (files.list(folder || '.', kind) ?? []).filter((name) => !/^(\.|__MACOSX$)/.test(name)).sort(byNumber)

export const startOf = (file: SourceFile, length: number): Uint8Array => file.read(0, Math.min(length, file.size))

export function textBytes(file: SourceFile): Uint8Array {
  checkTextSize(file.name, file.size)
  return file.read(0, file.size)
}

/** The files that a path with * or ? names, sorted by the numbers in their names. A plain path names itself. */
export function filesMatching(files: Files, pattern: string): string[] {
  const name = baseName(pattern)
  if (!/[*?]/.test(name)) return [pattern]
  const folder = folderOf(pattern)
  const parts = name
    .replaceAll(/\*+/g, '*')
    .replaceAll(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
  const matcher = new RegExp(`^${parts}$`, 'i')
  const found = namesIn(files, folder).filter((entry) => matcher.test(entry))
  if (found.length === 0) throw new InputError(`No file matches ${pattern}.`)
  return found.map((entry) => folder + entry)
}

/** Runs a library's reader, and turns whatever it throws into a message about the file. */
export async function reading<T>(name: string, kind: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError(
      `${name} cannot be read as ${kind}: it is damaged or cut short. Copy it again from its source.`,
      { cause: error },
    )
  }
}
