import { InputError } from '../../base/errors'
import { latin } from '../bytes'
import type { SourceFile } from '../files'
import { packedArray, type Layout } from './raw'
import { SAMPLE_TYPES } from './samples'
import { permuted, type StoredArray } from './stored-array'

const KINDS: Record<string, string> = { f: 'float', i: 'int', u: 'uint', b: 'uint' }

/** The shape is as stored, with the last axis fastest. That of a Fortran array is `reversed`. */
export function npyLayout(file: SourceFile): Layout & { shape: number[]; reversed: boolean } {
  const start = new DataView(file.read(0, 12).buffer)
  const [at, length] = start.getUint8(6) === 1 ? [10, start.getUint16(8, true)] : [12, start.getUint32(8, true)]
  const header = length < 2 ** 20 ? latin(file.read(at, length)) : ''
  const sizes = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1]
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1]
  if (sizes === undefined || !order) throw new InputError(`${file.name} has a damaged NPY header.`)
  const [, endian, kind, bytes] = /'descr':\s*'([<>|=]?)([a-z])(\d+)'/.exec(header) ?? []
  const type = SAMPLE_TYPES.find((name) => name === `${KINDS[kind]}${8 * Number(bytes)}`)
  if (!type) throw new InputError(`${file.name} does not hold real numbers. Save it as float32.`)

  const shape = (sizes.match(/\d+/g) ?? []).map(Number)
  const reversed = order === 'True'
  return { type, bigEndian: endian === '>', offset: at + length, shape: reversed ? shape.reverse() : shape, reversed }
}

export async function openNpy(file: SourceFile): Promise<StoredArray> {
  const { shape, reversed, ...layout } = npyLayout(file)
  return permuted(
    packedArray(file, shape, layout),
    shape.map((_, axis) => (reversed ? shape.length - 1 - axis : axis)),
  )
}
