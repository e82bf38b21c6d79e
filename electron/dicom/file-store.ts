import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { InputError } from '../../core/errors'
import type { FileAddress } from '../../core/formats/dicom-in/frames'
import { checkLimit, checkNesting, LIMITS } from '../../core/formats/limits'
import type { Zip } from './zip'

export type OnFailure = (file: FileAddress, error: unknown) => void

/** What operating systems leave beside users' files. */
const SYSTEM_LITTER = /^(\._.*|\.DS_Store|__MACOSX|\.Trash.*|\$RECYCLE\.BIN|System Volume Information|\.git)$/i

function readStart(path: string, length: number): Uint8Array {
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

const opensLikeZip = (path: string) => Buffer.from(readStart(path, 4)).toString('latin1') === 'PK\x03\x04'

/** Files on disk and in zip files, read alike. Zip files stay open until it is closed. */
export class FileStore {
  private readonly zips = new Map<string, Zip>()
  private readonly visited = new Set<string>()

  private async zip(path: string): Promise<Zip> {
    const zip = this.zips.get(path) ?? (await (await import('./zip')).Zip.open(path))
    this.zips.set(path, zip)
    return zip
  }

  /** Every file at or under a path, in order of name. Links are followed, and no folder is entered twice. */
  async *walk(path: string, onFailure: OnFailure, depth = 0): AsyncGenerator<FileAddress> {
    try {
      const status = statSync(path)
      if (status.isDirectory()) {
        checkNesting('it', depth)
        const real = realpathSync(path)
        if (this.visited.has(real)) return
        this.visited.add(real)
        const names = readdirSync(path).filter((name) => !SYSTEM_LITTER.test(name))
        checkLimit('it', names.length, 'entries', 'files')
        for (const name of names.sort()) yield* this.walk(join(path, name), onFailure, depth + 1)
      } else if (status.isFile() && (/\.zip$/i.test(path) || (depth === 0 && opensLikeZip(path)))) {
        const members = [...(await this.zip(path)).members.keys()].sort()
        for (const member of members)
          if (!member.split('/').some((name) => SYSTEM_LITTER.test(name))) yield { path, member }
      } else if (status.isFile()) yield { path }
    } catch (error) {
      onFailure({ path }, error)
    }
  }

  async size({ path, member }: FileAddress): Promise<number> {
    return member === undefined ? statSync(path).size : (await this.zip(path)).entry(member).uncompressedSize
  }

  /** A file's first bytes, or all. */
  async read(file: FileAddress, most = Infinity): Promise<Uint8Array> {
    const length = Math.min(most, await this.size(file))
    if (length > LIMITS.wholeFileBytes) throw new InputError('it is over the limit of 2 GiB for one file')
    if (file.member !== undefined) return (await this.zip(file.path)).read(file.member, length)
    // Synchronous reads of small files are several times faster; this lets other work in between them.
    await setImmediate()
    return readStart(file.path, length)
  }

  close(): void {
    for (const zip of this.zips.values()) zip.close()
  }
}

export async function withStore<T>(work: (store: FileStore) => Promise<T>): Promise<T> {
  const store = new FileStore()
  try {
    return await work(store)
  } finally {
    store.close()
  }
}
