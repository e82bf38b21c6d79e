import { readFile, stat } from 'node:fs/promises'
import { InputError, messageOf } from '../../core/errors'
import type { Table } from '../../core/physics/beam'

const MOST_BYTES = 2 ** 24

export async function readText(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined)
  if (!found?.isFile()) throw new InputError(`There is no file ${path}.`)
  if (found.size > MOST_BYTES) throw new InputError(`${path} is too large to be a table or a phantom.`)
  const bytes = await readFile(path)
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes)
}

export async function readJson(path: string): Promise<unknown> {
  const text = await readText(path)
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${messageOf(error)}`)
  }
}

function numbersOf(line: string): number[] {
  const text = line.replace(/#.*|"/g, '').replace(/^[\s,;]+|[\s,;]+$/g, '')
  const hasDecimalCommas = /[;\t|]|\d +-?\d/.test(text)
  const cells = hasDecimalCommas ? text.replaceAll(',', '.').split(/[;|\s]+/) : text.split(/\s*,\s*/)
  return text === '' ? [] : cells.map((cell) => (cell === '' ? NaN : Number(cell)))
}

/** The first two columns of a text table. Titles before it and notes after it are passed over. */
export async function readPairs(path: string): Promise<Table> {
  const rows = (await readText(path)).split(/\r\n?|\n/).map(numbersOf)
  const isPair = (row: number[]) => Number.isFinite(row[0]) && Number.isFinite(row[1])
  const [first, last] = [rows.findIndex(isPair), rows.map(isPair).lastIndexOf(true)]
  if (first < 0) throw new InputError(`${path} holds no table with two columns of numbers.`)
  const broken = rows.findIndex((row, line) => line > first && line < last && row.length > 0 && !isPair(row))
  if (broken >= 0) throw new InputError(`Line ${broken + 1} of ${path} does not start with two numbers.`)
  return rows.filter(isPair).map(([x, y]) => [x, y])
}
