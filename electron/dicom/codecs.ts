import { InputError } from '../../core/base/errors'
import type { Codec, Codestream } from '../../core/formats/dicom-in/codestream'
import type { Decompress } from '../../core/formats/dicom-in/stored-pixels'

type Decode = (bytes: Uint8Array, codestream: Codestream) => Uint8Array

/** The interface that the WebAssembly builds of CharLS and OpenJPEG share. */
interface WasmDecoder {
  getEncodedBuffer(length: number): Uint8Array
  decode(): void
  getDecodedBuffer(): Uint8Array
  delete(): void
}

async function wasmCodec(
  module: typeof import('@cornerstonejs/codec-charls/decodewasmjs'),
  name: string,
): Promise<Decode> {
  let failed = false
  // OpenJPEG reports damage only by printing it, and standard output is not ours to print on.
  const print = (line: string) => void (failed ||= line.includes('[ERROR]'))
  const classes = (await module.default({ print, printErr: print })) as Record<string, new () => WasmDecoder>
  return (bytes) => {
    const decoder = new classes[name]()
    try {
      failed = false
      decoder.getEncodedBuffer(bytes.length).set(bytes)
      decoder.decode()
      if (failed) throw new Error('The decoder reported damage.')
      return new Uint8Array(decoder.getDecodedBuffer())
    } finally {
      decoder.delete()
    }
  }
}

/** The Independent JPEG Group's library, built for both 8 and 12 bits. */
async function lossyJpegCodec(): Promise<Decode> {
  const { Context, NativeCodecs } = (await import('dcmjs-codecs')).default
  await NativeCodecs.initializeAsync()
  return (encodedBuffer, { columns, rows, precision }) => {
    const image = new Context({
      ...{ width: columns, height: rows, bitsAllocated: precision > 8 ? 16 : 8, bitsStored: precision },
      ...{ samplesPerPixel: 1, pixelRepresentation: 0, photometricInterpretation: 'MONOCHROME2', encodedBuffer },
    })
    return NativeCodecs.decodeJpeg(image).getDecodedBuffer()!
  }
}

const LOADERS: Record<Codec, () => Promise<Decode>> = {
  jpeg: lossyJpegCodec,
  'jpeg-ls': async () => wasmCodec(await import('@cornerstonejs/codec-charls/decodewasmjs'), 'JpegLSDecoder'),
  'jpeg-2000': async () => wasmCodec(await import('@cornerstonejs/codec-openjpeg/decodewasmjs'), 'J2KDecoder'),
  'jpeg-lossless': async () => (await import('./jpeg-lossless')).decodeJpegLossless,
}

const loaded = new Map<Codec, Decode>()

export const decompress: Decompress = async (codestream, bytes) => {
  const { compression } = codestream
  const decode = loaded.get(compression) ?? (await LOADERS[compression]())
  loaded.set(compression, decode)
  try {
    return decode(bytes, codestream)
  } catch {
    // A decoder that trapped may have left its memory in any state.
    loaded.delete(compression)
    throw new InputError('its compressed image is damaged, or in a form that Sinoptic does not read')
  }
}
