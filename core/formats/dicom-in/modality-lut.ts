import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { viewOf } from '../bytes'
import { sequenceItems, type ParsedFile } from './data-set'
import { codeOf, firstItemOf, numberOf } from './values'

/** From stored values, starting at `first`, to real ones. Those beyond an end take its value (PS3.3 C.11.1). */
export interface LookupTable {
  readonly first: number
  readonly values: Float32Array
}

export function modalityLutOf(file: ParsedFile, header: Attributes): LookupTable | undefined {
  const { bytes, elements, bigEndian } = file
  const [item] = elements.x00283000 ? sequenceItems(bytes, elements.x00283000) : []
  if (!item) return undefined
  const { x00283002: descriptor, x00283006: data } = item
  const damaged = new InputError('its Modality LUT, the table that gives its values, is damaged')
  if (descriptor?.length !== 6 || !data) throw damaged
  const view = viewOf(bytes)
  const word = (at: number, signed = false) => (signed ? view.getInt16(at, !bigEndian) : view.getUint16(at, !bigEndian))
  const count = word(descriptor.dataOffset) || 2 ** 16
  const inBytes = data.length < 2 * count
  if (inBytes && (data.length < count || word(descriptor.dataOffset + 4) > 8)) throw damaged
  // Entries are unsigned by the standard, but a table of HU has no other way to hold air.
  const signed = codeOf(firstItemOf(header.ModalityLUTSequence).ModalityLUTType) === 'HU'
  return {
    first: word(descriptor.dataOffset + 2, numberOf(header.PixelRepresentation) === 1),
    values: new Float32Array(count).map((_, i) =>
      inBytes ? bytes[data.dataOffset + (bigEndian ? i ^ 1 : i)] : word(data.dataOffset + 2 * i, signed),
    ),
  }
}
