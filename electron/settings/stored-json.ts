import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ZodType } from 'zod'
import { InputError, messageOf } from '../../core/base/errors'
import { parseOrExplain } from '../../core/base/schema-errors'
import { parseJson } from '../../core/formats/text/json'
import { writeDurably } from '../files/write-durably'
import { settingsFolder } from './folder'

/** A JSON file in the settings folder. */
export interface StoredFile<T> {
  readonly name: string
  /** The value of its `format` key, such as `sinoptic-presets/1`. */
  readonly format: string
  /** Of everything but `format`. */
  readonly schema: ZodType<T>
  /** What a missing file holds. */
  readonly empty: T
}

export const storedPath = ({ name }: { readonly name: string }): string => join(settingsFolder(), name)

export function readStored<T>(file: StoredFile<T>, folder = settingsFolder()): T {
  const path = join(folder, file.name)
  const damaged = (cause: string) =>
    new InputError(`${path} cannot be used: ${cause}. It was left as it is: correct it, or move it away.`)
  let json: unknown
  try {
    json = parseJson(readFileSync(path), 'it')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return file.empty
    throw damaged(messageOf(error).replace(/\.$/, ''))
  }
  const { format, ...content } = { ...(json as { format?: unknown }) }
  if (format !== file.format) {
    const found = format === undefined ? 'missing' : JSON.stringify(format)
    throw damaged(`its "format" is ${found}, and this version of Sinoptic reads "${file.format}"`)
  }
  return parseOrExplain(file.schema, content, ({ text }) => damaged(text))
}

/** Replaces the file in one step. It is read first, so a damaged or newer file is never overwritten. */
export function updateStored<T extends object>(file: StoredFile<T>, change: (content: T) => T): T {
  const content = change(readStored(file))
  const path = storedPath(file)
  parseOrExplain(file.schema, content, ({ rule }) => new InputError(`Nothing was saved in ${path}: ${rule}.`))
  try {
    writeDurably(path, `${JSON.stringify({ format: file.format, ...content }, null, 2)}\n`)
  } catch (error) {
    throw new InputError(`Cannot save ${path}: ${messageOf(error)}`)
  }
  return content
}
