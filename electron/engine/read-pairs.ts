import { readFile, stat } from 'node:fs/promises'
import { InputError, messageOf } from '../../core/errors'
import { readPairs as pairsIn } from '../../core/formats/table'
import { decodeText } from '../../core/formats/text'
import type { Table } from '../../core/physics/beam'

const MOST_BYTES = 2 ** 24

async function readSmallFile(path: string): Promise<Uint8Array> {
  const found = await stat(path).catch(() => undefined)
  if (!found?.isFile()) throw new InputError(`There is no file ${path}.`)
  if (found.size > MOST_BYTES) throw new InputError(`${path} is too large to be a table or a phantom.`)
  return readFile(path)
}

export const readText = async (path: string): Promise<string> => decodeText(await readSmallFile(path), path)

export async function readJson(path: string): Promise<unknown> {
  const text = await readText(path)
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${messageOf(error)}`)
  }
}

/** A text table of two columns. */
export async function readPairs(path: string): Promise<Table> {
  return pairsIn(await readSmallFile(path), path)
}
