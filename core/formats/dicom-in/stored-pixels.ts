import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { joined } from '../bytes'
import { COMPRESSED_SYNTAXES, READABLE_SYNTAXES } from '../dicom-basics'
import { codestreamOf, type Codestream } from './codestream'
import { compressedFrames, type ParsedFile } from './data-set'
import { frameCountOf, type Frame } from './frames'
import { modalityLutOf, type LookupTable } from './modality-lut'
import { decodeRle } from './rle'
import { numberOf } from './values'

/** A frame's pixel cells in this machine's byte order, with the bits of each that hold its value. */
export interface StoredPixels {
  readonly cells: Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array
  readonly bits: number
  readonly lowBit: number
  readonly table?: LookupTable
}

/** Gives little-endian samples: one byte each for up to 8 bits, else two. */
export type Decompress = (codestream: Codestream, bytes: Uint8Array) => Promise<Uint8Array>

const UNREAD: [RegExp, string][] = [
  [/\.4\.11[012]$/, 'JPEG XL'],
  [/\.4\.10\d(\.1)?$/, 'video'],
  [/\.4\.9[23]$/, 'JPEG 2000 Part 2'],
  [/\.4\.[56]\d$/, 'a retired form of JPEG'],
]

function whyUnread(syntax?: string): string {
  if (!syntax || READABLE_SYNTAXES.includes(syntax))
    return 'its pixel data are compressed, but its header does not say how'
  const name = UNREAD.find(([pattern]) => pattern.test(syntax))?.[1] ?? 'transfer syntax'
  return `Sinoptic does not read its compression (${name}, ${syntax}); export it uncompressed`
}

function cellsOf(bytes: Uint8Array, cellBytes: number, float = false): StoredPixels['cells'] {
  const Cells = float
    ? { 4: Float32Array, 8: Float64Array }[cellBytes]
    : { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[cellBytes]
  if (!Cells) throw new InputError(`its pixels have ${cellBytes * 8} bits, which Sinoptic does not read`)
  const { buffer, byteOffset, length } = bytes.byteOffset % cellBytes === 0 ? bytes : new Uint8Array(bytes)
  return new Cells(buffer as ArrayBuffer, byteOffset, length / cellBytes)
}

function swapped(bytes: Uint8Array, wordBytes: number): Uint8Array {
  const result = new Uint8Array(bytes.length)
  for (let i = 0; i < bytes.length; i++) result[i] = bytes[i ^ (wordBytes - 1)]
  return result
}

function layoutOf(header: Attributes) {
  const allocated = Number(header.BitsAllocated)
  const bits = Math.min(numberOf(header.BitsStored) || allocated, allocated)
  const highBit = numberOf(header.HighBit) ?? bits - 1
  return { cellBytes: allocated / 8, bits, lowBit: highBit >= bits && highBit < allocated ? highBit + 1 - bits : 0 }
}

async function decompressed(frame: Frame, bytes: Uint8Array, decompress: Decompress) {
  const codestream = codestreamOf(bytes)
  const { compression, columns, rows, precision, signed } = codestream
  if (columns !== frame.columns || rows !== frame.rows) throw new InputError('its compressed image has the wrong size')
  const cells = cellsOf(await decompress(codestream, bytes), precision > 8 ? 2 : 1)
  if (cells.length !== columns * rows) throw new InputError('its compressed image is damaged')
  // Some encoders store signed 13-bit values as unsigned ones, so that the sign is the codestream's top bit.
  const stored = layoutOf(frame.header).bits
  return { cells, bits: signed || compression === 'jpeg-lossless' ? stored : Math.min(stored, precision), lowBit: 0 }
}

/** Reads the frames of one whole file. */
export function pixelReader(file: ParsedFile, decompress: Decompress): (frame: Frame) => Promise<StoredPixels> {
  const { bytes, pixels, transferSyntax, bigEndian } = file
  let fragments: Uint8Array[][] | undefined
  let table: LookupTable | undefined
  const read = async (frame: Frame): Promise<StoredPixels> => {
    if (!pixels) throw new InputError('it ends before its pixel data')
    const { cellBytes, bits, lowBit } = layoutOf(frame.header)
    const count = frame.columns * frame.rows
    if (!pixels.hadUndefinedLength) {
      const start = pixels.dataOffset + frame.index * count * cellBytes
      const stored = bytes.subarray(start, start + count * cellBytes)
      if (stored.length < count * cellBytes) throw new InputError('its pixel data are cut short')
      const ordered = bigEndian ? swapped(stored, pixels.vr === 'OW' ? Math.max(2, cellBytes) : cellBytes) : stored
      return { cells: cellsOf(ordered, cellBytes, pixels.tag !== 'x7fe00010'), bits, lowBit }
    }
    const compression = COMPRESSED_SYNTAXES.get(transferSyntax ?? '')?.compression
    if (!compression) throw new InputError(whyUnread(transferSyntax))
    fragments ??= compressedFrames(bytes, pixels, frameCountOf(frame.header))
    if (!fragments[frame.index]) throw new InputError('its pixel data are cut short')
    const encoded = joined(fragments[frame.index])
    if (compression !== 'rle') return decompressed(frame, encoded, decompress)
    return { cells: cellsOf(decodeRle(encoded, count, cellBytes), cellBytes), bits, lowBit }
  }
  return async (frame) => ({ ...(await read(frame)), table: (table ??= modalityLutOf(file, frame.header)) })
}
