import { InputError } from '../../base/errors'
import { viewOf } from '../bytes'
import type { Compression } from '../dicom-basics'

/** What a compressed image says of itself. It is checked before a decoder allocates anything. */
export interface Codestream {
  /** By its own markers, since files mistake one kind of JPEG for another. */
  readonly compression: Codec
  readonly columns: number
  readonly rows: number
  readonly precision: number
  readonly signed: boolean
  /** Undefined where it does not tell: reversible JPEG 2000 may have been cut down to a rate. */
  readonly lossy?: boolean
}

export type Codec = Exclude<Compression, 'rle'>

const JPEG_FRAMES = new Map<number, Codec>([
  [0xffc0, 'jpeg'],
  [0xffc1, 'jpeg'],
  [0xffc2, 'jpeg'],
  [0xffc3, 'jpeg-lossless'],
  [0xfff7, 'jpeg-ls'],
])
const [JPEG_SCAN, CODING_STYLE] = [0xffda, 0xff52]
const JPEG_2000_START = 0xff4fff51
const END_MARKER = 0xffd9
/** Writers pad after the end marker. */
const MAX_PADDING = 256

/** The first marker segment from `start` on that is `wanted` and has `length` bytes within the view. */
function findSegment(view: DataView, start: number, length: number, wanted: (marker: number) => boolean) {
  for (let at = start; at + length <= view.byteLength && view.getUint8(at) === 0xff;) {
    if (wanted(view.getUint16(at))) return at
    at += view.getUint8(at + 1) === 0xff ? 1 : 2 + view.getUint16(at + 2)
  }
  return undefined
}

function jpegFrame(view: DataView): Codestream | undefined {
  const at = findSegment(view, 2, 10, (marker) => JPEG_FRAMES.has(marker))
  if (at === undefined || view.getUint8(at + 9) !== 1) return undefined
  const compression = JPEG_FRAMES.get(view.getUint16(at))!
  const scan = findSegment(view, at, 10, (marker) => marker === JPEG_SCAN)
  // JPEG-LS gives the error that it allows, and lossless JPEG the low bits that it drops.
  const loss = scan && view.getUint8(scan + (compression === 'jpeg-ls' ? 7 : 9))
  return {
    compression,
    precision: view.getUint8(at + 4),
    rows: view.getUint16(at + 5),
    columns: view.getUint16(at + 7),
    signed: false,
    lossy: compression === 'jpeg' || (loss === undefined ? undefined : loss > 0),
  }
}

/** The SIZ segment. It is searched for, since some files wrap the codestream in JP2 boxes. */
function jpeg2000Size(view: DataView): Codestream | undefined {
  for (let at = 0; at + 45 <= view.byteLength; at++) {
    if (view.getUint32(at) !== JPEG_2000_START) continue
    if (view.getUint16(at + 40) !== 1) return undefined
    const depth = view.getUint8(at + 42)
    const [columns, rows] = [8, 12].map((field) => view.getUint32(at + field) - view.getUint32(at + field + 8))
    const style = findSegment(view, at + 2, 14, (marker) => marker === CODING_STYLE)
    const irreversible = style !== undefined && view.getUint8(style + 13) === 0
    const [precision, signed] = [(depth & 0x7f) + 1, depth > 0x7f]
    return { compression: 'jpeg-2000', columns, rows, precision, signed, lossy: irreversible || undefined }
  }
  return undefined
}

/** From as much of an image's start as there is. */
export const codestreamHead = (bytes: Uint8Array): Codestream | undefined =>
  (bytes[0] === 0xff && bytes[1] === 0xd8 ? jpegFrame : jpeg2000Size)(viewOf(bytes))

function isWhole(view: DataView): boolean {
  for (let at = view.byteLength - 2; at >= Math.max(0, view.byteLength - MAX_PADDING); at--) {
    if (view.getUint16(at) === END_MARKER) return true
  }
  return false
}

export function codestreamOf(bytes: Uint8Array): Codestream {
  const found = codestreamHead(bytes)
  if (!found || found.precision > 16 || !isWhole(viewOf(bytes))) throw new InputError('its compressed image is damaged')
  return found
}
