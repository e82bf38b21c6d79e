import { InputError } from '../../base/errors'
import { viewOf } from '../bytes'

const HEADER_BYTES = 64
/** Two bytes stand for at most 128. */
const BEST_RATIO = 64

/** DICOM's run-length coding: one PackBits segment for each byte of a pixel, the highest first. Gives little-endian. */
export function decodeRle(bytes: Uint8Array, pixels: number, cellBytes: number): Uint8Array {
  const damaged = new InputError('its run-length data are damaged')
  const view = viewOf(bytes)
  if (bytes.length < HEADER_BYTES || cellBytes > 4 || view.getUint32(0, true) !== cellBytes) throw damaged
  if (pixels * cellBytes > BEST_RATIO * bytes.length) throw damaged
  const cells = new Uint8Array(pixels * cellBytes)
  for (let segment = 0; segment < cellBytes; segment++) {
    let from = view.getUint32(4 + 4 * segment, true)
    const end = Math.min(segment + 1 < cellBytes ? view.getUint32(8 + 4 * segment, true) : Infinity, bytes.length)
    let to = cellBytes - 1 - segment
    while (to < cells.length) {
      if (from >= end) throw damaged
      const code = bytes[from++]
      if (code < 128) for (let n = code; n >= 0; n--, to += cellBytes) cells[to] = bytes[from++]
      else if (code > 128) for (let n = 256 - code, byte = bytes[from++]; n >= 0; n--, to += cellBytes) cells[to] = byte
    }
    if (from > end) throw damaged
  }
  return cells
}
