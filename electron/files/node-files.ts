import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import { borrowBuffer } from '../../core/base/spare-memory'
import type { Files, SourceFile } from '../../core/formats/files'
import { checkLimit } from '../../core/formats/limits'
import { GARBLED } from '../../core/formats/text/decode'
import { outlastLock } from './locks'
import { openHdf5 } from './node-hdf5'

/** A scan that was described on Windows may name its files in another letter case. */
function onDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path
  const folder = onDisk(dirname(path))
  const plain = (name: string) => name.normalize().toLowerCase()
  const twins = (entriesOf(folder) ?? []).filter((name) => plain(name) === plain(basename(path)))
  return join(folder, twins.length === 1 ? twins[0] : basename(path))
}

function entriesOf(folder: string): string[] | undefined {
  try {
    return readdirSync(folder)
  } catch {
    return undefined
  }
}

/** Nothing for a broken link, a pipe or a device. */
function kindOf(path: string): 'files' | 'folders' | undefined {
  try {
    const found = statSync(path)
    return found.isFile() ? 'files' : found.isDirectory() ? 'folders' : undefined
  } catch {
    return undefined
  }
}

function attempt<T>(path: string, action: () => T): T {
  try {
    // To a reader, the other codes of a lock mean a lasting refusal.
    return outlastLock(action, undefined, ['EBUSY'])
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    const cure = GARBLED.test(path) ? ' If its name is garbled, save the file that names it as UTF-8.' : ''
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new InputError(`There is no file ${path}.${cure}`)
    throw new InputError(
      code === 'EACCES' ? `You are not allowed to read ${path}.` : `${path} cannot be read: ${messageOf(error)}`,
    )
  }
}

/** A file is opened for each read, so a scan of thousands of files holds no handles. */
function openFile(given: string): SourceFile {
  const name = onDisk(given)
  const found = attempt(name, () => statSync(name))
  if (!found.isFile()) throw new InputError(`${name} is ${found.isDirectory() ? 'a folder, ' : ''}not a file.`)
  return {
    name,
    size: found.size,
    read(offset, length) {
      const cutShort = () =>
        new InputError(`${name} is cut short: it ends at byte ${found.size}. Copy it again from its source.`)
      if (!(offset >= 0 && length >= 0 && offset + length <= found.size)) throw cutShort()
      const bytes = new Uint8Array(borrowBuffer(length))
      const handle = attempt(name, () => openSync(name, 'r'))
      try {
        for (let done = 0, got; done < length; done += got) {
          got = attempt(name, () => readSync(handle, bytes, done, Math.min(length - done, 2 ** 30), offset + done))
          if (got === 0) throw cutShort()
        }
      } finally {
        closeSync(handle)
      }
      return bytes
    },
  }
}

export function nodeFiles(): Files {
  const closers: (() => void)[] = []
  return {
    open: openFile,
    async openHdf5({ name }) {
      const file = await openHdf5(name)
      closers.push(file.close)
      return file
    },
    list(given, kind = 'files') {
      const folder = onDisk(given)
      const names = entriesOf(folder)
      checkLimit(folder, names?.length ?? 0, 'entries', 'files')
      return names?.filter((name) => kindOf(join(folder, name)) === kind)
    },
    beside(from, given) {
      const path = given.trim().replaceAll('\\', '/')
      return isAbsolute(path) ? path : join(dirname(from), path)
    },
    close: () => closers.splice(0).forEach((close) => close()),
  }
}
