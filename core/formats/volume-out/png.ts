import { zlibSync } from 'fflate'
import { range } from '../../base/numbers'
import { joined, utf8 } from '../bytes'

/** Grey levels from 0 to 255, in rows from the top. */
export interface Raster {
  readonly width: number
  readonly height: number
  readonly pixels: Uint8Array | Uint8ClampedArray
}

const SIGNATURE = Uint8Array.of(0x89, ...utf8('PNG\r\n\x1a\n'))
const EIGHT_BIT_GREY = Uint8Array.of(8, 0, 0, 0, 0)

const CRC_TABLE = Int32Array.from(range(256), (byte) =>
  range(8).reduce((crc) => (crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1), byte),
)

const crc32 = (bytes: Uint8Array) => ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1)

const bigEndian = (value: number) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value)

function chunk(type: string, ...data: Uint8Array[]): Uint8Array {
  const body = joined([utf8(type), ...data])
  return joined([bigEndian(body.length - type.length), body, bigEndian(crc32(body))])
}

export function encodePng({ width, height, pixels }: Raster): Uint8Array<ArrayBuffer> {
  // Each row starts with its filter type: 0, none.
  const rows = new Uint8Array((width + 1) * height)
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1)
  return joined([
    SIGNATURE,
    chunk('IHDR', bigEndian(width), bigEndian(height), EIGHT_BIT_GREY),
    chunk('IDAT', zlibSync(rows, { level: 1 })),
    chunk('IEND'),
  ])
}
