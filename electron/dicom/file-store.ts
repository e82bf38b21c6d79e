import { statSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { InputError } from '../../core/base/errors'
import type { FileAddress } from '../../core/formats/dicom-in/file-address'
import { LIMITS } from '../../core/formats/limits'
import { filesUnder, isLitter, readStart } from './walk'
import type { Zip } from './zip'

export type OnFailure = (file: FileAddress, error: unknown) => void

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

  /** Every file at or under a path, with each zip file's members in its place. */
  async *walk(root: string, onFailure: OnFailure): AsyncGenerator<FileAddress> {
    const failed = (path: string, error: unknown) => onFailure({ path }, error)
    for (const path of filesUnder(root, { skips: isLitter, onFailure: failed, visited: this.visited })) {
      try {
        if (/\.zip$/i.test(path) || (path === root && opensLikeZip(path))) {
          const members = [...(await this.zip(path)).members.keys()].sort()
          for (const member of members) if (!member.split('/').some(isLitter)) yield { path, member }
        } else yield { path }
      } catch (error) {
        failed(path, error)
      }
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
