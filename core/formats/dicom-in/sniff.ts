import { viewOf } from '../bytes'

/** Enough of a file's start to tell whether it is DICOM. */
export const SNIFF_BYTES = 512

const PREAMBLE = 128

export interface Encoding {
  readonly explicit: boolean
  readonly bigEndian: boolean
}

const isCapital = (byte: number) => byte >= 65 && byte <= 90

const hasMagic = (bytes: Uint8Array, at: number) => String.fromCharCode(...bytes.subarray(at, at + 4)) === 'DICM'

/** Judged from the first element, since some files name one encoding and use another. */
export const encodingAt = (bytes: Uint8Array, at: number): Encoding => ({
  explicit: isCapital(bytes[at + 4]) && isCapital(bytes[at + 5]),
  bigEndian: bytes[at] === 0 && bytes[at + 1] !== 0,
})

/** With no magic word, the file must open with three short elements, in rising order, of the groups that come first. */
function opensWithElements(bytes: Uint8Array): boolean {
  const view = viewOf(bytes)
  const { explicit, bigEndian } = encodingAt(bytes, 0)
  let [at, previous] = [0, 0]
  for (let count = 0; count < 3; count++) {
    if (at + 12 > bytes.length) return false
    const group = view.getUint16(at, !bigEndian)
    const tag = group * 0x10000 + view.getUint16(at + 2, !bigEndian)
    if ((group !== 2 && group !== 8) || tag <= previous) return false
    previous = tag
    if (!explicit) at += 8 + view.getUint32(at + 4, true)
    else if (tag === 0x20001) at += 12 + view.getUint32(at + 8, true)
    else at += 8 + view.getUint16(at + 6, !bigEndian)
  }
  return true
}

/** Where the first element lies, or undefined if these are not the first bytes of a DICOM file. */
export function firstElement(bytes: Uint8Array): number | undefined {
  if (hasMagic(bytes, PREAMBLE)) return PREAMBLE + 4
  if (hasMagic(bytes, 0)) return 4
  return opensWithElements(bytes) ? 0 : undefined
}
