import { Decompress } from 'fflate'
import { InputError } from '../base/errors'
import { BEST_DEFLATE, checkLimit } from './limits'

/** Small, since a piece may unpack to a thousand times its size before it is looked at. */
const PIECE = 2 ** 14

/** The first `length` bytes of gzip or zlib data. Whatever the data hold, no more is unpacked. */
export function unpacked(bytes: Uint8Array, length: number, name: string): Uint8Array<ArrayBuffer> {
  checkLimit(name, Math.ceil(length / 4), 'heldValues', 'values')
  const cutShort = () => new InputError(`${name} is damaged or cut short: it does not unpack to ${length} bytes.`)
  if (length > BEST_DEFLATE * bytes.length) throw cutShort()
  const whole = new Uint8Array(length)
  let held = 0
  const stream = new Decompress((part) => {
    whole.set(part.subarray(0, length - held), held)
    held = Math.min(held + part.length, length)
  })
  try {
    for (let at = 0; at < bytes.length && held < length; at += PIECE)
      stream.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length)
  } catch {
    throw cutShort()
  }
  if (held < length) throw cutShort()
  return whole
}
