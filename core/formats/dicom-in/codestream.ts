import { InputError } from '../../base/errors'
import { viewOf } from '../bytes'

/** What a compressed image says of itself. It is checked before a decoder allocates anything. */
export interface Codestream {
  readonly columns: number
  readonly rows: number
  readonly precision: number
  readonly signed: boolean
}

const JPEG_FRAMES = [0xffc3, 0xfff7]
const JPEG_2000_START = 0xff4fff51
const END_MARKER = 0xffd9
/** Writers pad after the end marker. */
const MAX_PADDING = 256

function jpegFrame(view: DataView): Codestream | undefined {
  for (let at = 2; at + 10 <= view.byteLength && view.getUint8(at) === 0xff;) {
    if (JPEG_FRAMES.includes(view.getUint16(at))) {
      if (view.getUint8(at + 9) !== 1) return undefined
      return {
        precision: view.getUint8(at + 4),
        rows: view.getUint16(at + 5),
        columns: view.getUint16(at + 7),
        signed: false,
      }
    }
    at += view.getUint8(at + 1) === 0xff ? 1 : 2 + view.getUint16(at + 2)
  }
  return undefined
}

/** The SIZ segment. It is searched for, since some files wrap the codestream in JP2 boxes. */
function jpeg2000Size(view: DataView): Codestream | undefined {
  for (let at = 0; at + 45 <= view.byteLength; at++) {
    if (view.getUint32(at) !== JPEG_2000_START) continue
    if (view.getUint16(at + 40) !== 1) return undefined
    const depth = view.getUint8(at + 42)
    const [columns, rows] = [8, 12].map((field) => view.getUint32(at + field) - view.getUint32(at + field + 8))
    return { columns, rows, precision: (depth & 0x7f) + 1, signed: depth > 0x7f }
  }
  return undefined
}

function isWhole(view: DataView): boolean {
  for (let at = view.byteLength - 2; at >= Math.max(0, view.byteLength - MAX_PADDING); at--) {
    if (view.getUint16(at) === END_MARKER) return true
  }
  return false
}

export function codestreamOf(bytes: Uint8Array, compression: string): Codestream {
  const view = viewOf(bytes)
  const found = compression === 'jpeg-2000' ? jpeg2000Size(view) : jpegFrame(view)
  if (!found || found.precision > 16 || !isWhole(view)) throw new InputError('its compressed image is damaged')
  return found
}
