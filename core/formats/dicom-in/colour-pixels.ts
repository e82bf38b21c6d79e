import { InputError } from '../../base/errors'
import { clamp } from '../../base/numbers'
import { joined, viewOf } from '../bytes'
import { COMPRESSED_SYNTAXES } from '../dicom-basics'
import { attributesOf } from './attributes'
import { compressedFrames, type ParsedFile } from './data-set'
import { frameCountOf, type Frame } from './frames'
import { decodeRle } from './rle'
import { codeOf, numberOf, numbersOf } from './values'

const PALETTES = [
  ['RedPaletteColorLookupTableDescriptor', 'x00281201'],
  ['GreenPaletteColorLookupTableDescriptor', 'x00281202'],
  ['BluePaletteColorLookupTableDescriptor', 'x00281203'],
] as const

const unread = (what: string) =>
  new InputError(`This picture is stored ${what}, which Sinoptic does not show. Export it as uncompressed RGB.`)

/** Red, green and blue of each pixel in turn. */
export function throughPalette(file: ParsedFile, cells: ArrayLike<number>): Uint8Array {
  const header = attributesOf(file)
  const rgb = new Uint8Array(3 * cells.length)
  for (const [channel, [descriptor, tag]] of PALETTES.entries()) {
    if (!(tag in file.elements)) throw unread('with a segmented palette')
    const { dataOffset, length } = file.elements[tag]
    const [stated, first = 0, bits] = numbersOf(header[descriptor])
    const [count, table] = [stated || 65536, viewOf(file.bytes.subarray(dataOffset, dataOffset + length))]
    const entry = (at: number) =>
      length < 2 * count ? table.getUint8(at) : table.getUint16(2 * at, !file.bigEndian) >> (bits === 8 ? 0 : 8)
    for (let i = 0; i < cells.length; i++) rgb[3 * i + channel] = entry(clamp(cells[i] - first, 0, count - 1))
  }
  return rgb
}

/** DICOM PS3.3, C.7.6.3.1.2. */
const fromYbr = (y: number, blue: number, red: number) =>
  [y + 1.402 * (red - 128), y - 0.3441 * (blue - 128) - 0.7141 * (red - 128), y + 1.772 * (blue - 128)].map((value) =>
    clamp(Math.round(value), 0, 255),
  )

/** A frame of three samples: red, green and blue of each pixel in turn, or a JPEG file, which the window decodes. */
export function colourPixels(file: ParsedFile, frame: Frame): { rgb: Uint8Array } | { jpeg: Uint8Array } {
  const { bytes, pixels, transferSyntax = '' } = file
  const { header, index } = frame
  const [count, colours] = [frame.columns * frame.rows, codeOf(header.PhotometricInterpretation)]
  if (!pixels || header.BitsAllocated !== 8 || header.SamplesPerPixel !== 3) throw unread('in other than 24 bits')
  let sample: (pixel: number, channel: number) => number
  if (pixels.hadUndefinedLength) {
    const compression = COMPRESSED_SYNTAXES.get(transferSyntax)?.compression
    const encoded = joined(compressedFrames(bytes, pixels, frameCountOf(header))[index] ?? [])
    if (compression === 'jpeg') return { jpeg: encoded }
    if (compression !== 'rle') throw unread('in colour with lossless JPEG, JPEG-LS or JPEG 2000')
    const reversed = decodeRle(encoded, count, 3)
    sample = (pixel, channel) => reversed[3 * pixel + 2 - channel]
  } else {
    const halved = colours === 'YBR_FULL_422'
    const length = (halved ? 2 : 3) * count
    const stored = bytes.subarray(pixels.dataOffset + index * length, pixels.dataOffset + (index + 1) * length)
    if (stored.length < length) throw new InputError('This picture’s file is cut short.')
    const planar = numberOf(attributesOf(file).PlanarConfiguration) === 1
    sample = halved
      ? (pixel, channel) => stored[4 * (pixel >> 1) + (channel === 0 ? pixel & 1 : channel + 1)]
      : (pixel, channel) => stored[planar ? channel * count + pixel : 3 * pixel + channel]
  }
  const rgb = new Uint8Array(3 * count)
  for (let i = 0; i < count; i++) {
    const three = [sample(i, 0), sample(i, 1), sample(i, 2)] as const
    rgb.set(colours.startsWith('YBR') ? fromYbr(...three) : three, 3 * i)
  }
  return { rgb }
}
