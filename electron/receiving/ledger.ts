import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { messageOf } from '../../core/base/errors'
import { sum } from '../../core/base/numbers'
import { filesUnder, isLitter } from '../dicom/walk'
import { renamePatiently } from '../files/locks'
import { readStored, storedPath, updateStored } from '../settings/stored-json'
import { folderOf, ID, inNodeFolder, recordFile, type Received } from './record'

/** Without drafts, which are hidden. */
export const filesIn = (folder: string): string[] => [
  ...filesUnder(folder, {
    skips: (name) => name.startsWith('.') || isLitter(name),
    onFailure() {},
    visited: new Set(),
  }),
]

export const bytesOf = (paths: readonly string[]): number => sum(paths.map((path) => statSync(path).size))

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : [])

const erase = (path: string) => void rm(path, { recursive: true, force: true }).catch(() => undefined)

/** The folder is gone at once and as a whole, and its space follows. */
export function discard(folder: string): void {
  if (!existsSync(folder)) return
  const bin = inNodeFolder('bin', randomUUID())
  mkdirSync(inNodeFolder('bin'), { recursive: true })
  renamePatiently(folder, bin)
  erase(bin)
}

export const emptyBin = (): void => namesIn(inNodeFolder('bin')).forEach((name) => erase(inNodeFolder('bin', name)))

/** The records of all that was received. Anyone may read them, and only whoever has claimed the folder may write. */
export class Ledger {
  /** Why a record cannot be read, by its id. Its files are left alone. */
  readonly damaged = new Map<string, string>()
  private readonly records = new Map<string, Received>()
  private readonly readAt = new Map<string, number>()

  /** Reads what has changed on the disk. */
  load(): this {
    const ids = new Set(namesIn(inNodeFolder('series')).filter((name) => ID.test(name)))
    for (const known of [this.records, this.damaged]) for (const id of known.keys()) if (!ids.has(id)) known.delete(id)
    for (const id of ids) {
      const changed = statSync(storedPath(recordFile(id)), { throwIfNoEntry: false })?.mtimeMs
      if (changed === undefined || changed === this.readAt.get(id)) continue
      this.readAt.set(id, changed)
      try {
        const record = readStored(recordFile(id))
        if (record) this.records.set(id, { ...record, id })
        this.damaged.delete(id)
      } catch (error) {
        this.damaged.set(id, messageOf(error))
      }
    }
    return this
  }

  /** Oldest first. */
  where(wanted: (record: Received) => unknown = () => true): Received[] {
    return [...this.records.values()].filter(wanted).sort((a, b) => a.arrived - b.arrived)
  }

  get(id: string): Received | undefined {
    return this.records.get(id)
  }

  get usedBytes(): number {
    let bytes = 0
    for (const { imageBytes, resultBytes } of this.records.values()) bytes += imageBytes + resultBytes
    return bytes
  }

  /** Throws, and changes nothing, if the disk fails. */
  save(record: Received): Received {
    updateStored(recordFile(record.id), () => record)
    this.records.set(record.id, record)
    return record
  }

  update(id: string, change: Partial<Received>): Received {
    return this.save({ ...this.records.get(id)!, ...change })
  }

  /** For what a restart can find out again. It reaches the disk with the next update. */
  note(id: string, change: Partial<Received>): void {
    this.records.set(id, { ...this.records.get(id)!, ...change })
  }

  forget(id: string): void {
    discard(folderOf(id))
    this.records.delete(id)
  }
}
