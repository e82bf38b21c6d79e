import { InputError } from '../base/errors'
import type { BasisTable } from '../methods/spectral/decompose/energy-image'
import { readNumberTable } from './text/table'

/** A column that says which image a row is for. */
const LABEL = /^(|no\.?|bin|image|file|channel|window|energy|kev|kvp?)$/i

const [HASH, SPACE] = [0x23, 0x20]

/** A header of material names, then a row of numbers for each image. */
export function readBasisTable(bytes: Uint8Array, file: string): BasisTable {
  const table = readNumberTable(bytes, file)
  // NumPy writes the header as a comment.
  const uncommented = () =>
    readNumberTable(
      bytes.map((byte) => (byte === HASH ? SPACE : byte)),
      file,
    )
  const names = (table.names.length > 0 ? table : uncommented()).names.map((name) =>
    name.replace(/\s+[([].*[)\]]$/, ''),
  )
  const isMaterial = (_: unknown, column: number) => !LABEL.test(names[column])
  if (names.filter(isMaterial).length < 2) {
    throw new InputError(`${file} is not a basis table. Above its numbers it needs a material’s name for each column.`)
  }
  return { materials: names.filter(isMaterial), readings: table.rows.map((row) => row.filter(isMaterial)) }
}
