import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statfsSync,
  writeSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import type { LastingStore } from '../../core/device/paging/store'
import { bytesOf } from '../../core/formats/bytes'
import { flush, isDiskFull, writeDurably } from '../files/write-durably'

const NOTE = 'checkpoint.json'
/** Node limits the size of one read or write. */
const LONGEST = 2 ** 28

/** On the disk that holds this path, or would hold it. */
export function freeBytes(path: string): number {
  try {
    const { bavail, bsize } = statfsSync(path)
    return bavail * bsize
  } catch {
    return existsSync(path) || dirname(path) === path ? Infinity : freeBytes(dirname(path))
  }
}

/** Reads into all of `values` unless the file ends first, and says whether it filled them. */
export function readFloats(handle: number, offset: number, values: Float32Array): boolean {
  const bytes = bytesOf(values)
  for (let at = 0, count; at < bytes.length; at += count) {
    count = readSync(handle, bytes, at, Math.min(bytes.length - at, LONGEST), 4 * offset + at)
    if (count === 0) return false
  }
  return true
}

/** A store in a folder, which is made at the first write, just after `prepare` is called. */
export function folderStore(folder: string, prepare = () => {}): LastingStore & { close(): void } {
  const pathOf = (name: string) => join(folder, `${basename(name)}.f32`)
  let made = false
  let current: { name: string; handle: number } | undefined

  function close(): void {
    if (current) closeSync(current.handle)
    current = undefined
  }

  function handleOf(name: string, create = 0): number {
    if (current?.name === name) return current.handle
    close()
    return (current = { name, handle: openSync(pathOf(name), constants.O_RDWR | create, 0o600) }).handle
  }

  function writing(work: () => void): void {
    try {
      if (!made) prepare()
      if (!made) mkdirSync(folder, { recursive: true })
      made = true
      work()
    } catch (error) {
      if (error instanceof InputError) throw error
      const cause = isDiskFull(error) ? 'the disk is full. Free some space, and run the job again' : messageOf(error)
      throw new InputError(`The job cannot keep its work in ${dirname(folder)}: ${cause}.`, { cause: error })
    }
  }

  return {
    close,
    write: (name, offset, values) =>
      writing(() => {
        const [handle, bytes] = [handleOf(name, constants.O_CREAT), bytesOf(values)]
        for (let at = 0; at < bytes.length;)
          at += writeSync(handle, bytes, at, Math.min(bytes.length - at, LONGEST), 4 * offset + at)
      }),
    read(name, offset, count) {
      const values = new Float32Array(count)
      readFloats(handleOf(name), offset, values)
      return values
    },
    remove(name) {
      close()
      rmSync(pathOf(name), { force: true })
    },
    freeBytes: () => freeBytes(folder),
    note: () => (existsSync(join(folder, NOTE)) ? readFileSync(join(folder, NOTE), 'utf8') : undefined),
    commit: (note, names) =>
      writing(() => {
        for (const name of names) flush(pathOf(name))
        writeDurably(join(folder, NOTE), note)
      }),
    clear() {
      close()
      rmSync(join(folder, NOTE), { force: true })
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
      made = false
    },
  }
}
