import { InputError } from '../../base/errors'
import { viewOf } from '../bytes'
import { reading, type SourceFile } from '../files'
import { BEST_DEFLATE, checkLimit, LIMITS } from '../limits'
import type { StoredArray } from './stored-array'

interface Picture {
  readonly width: number
  readonly height: number
  /** For each pixel a grey value, or red, green and blue. Either may be followed by an opacity. */
  readonly data: ArrayLike<number>
}

/** Where a PNG file's first chunk gives the width, and then the height. */
const PNG_SIZE_AT = 16

async function decodePng(bytes: Uint8Array, name: string): Promise<Picture> {
  const pixels = viewOf(bytes).getUint32(PNG_SIZE_AT) * viewOf(bytes).getUint32(PNG_SIZE_AT + 4)
  checkLimit(name, pixels, 'dicomPixels', 'pixels')
  if (pixels > 8 * BEST_DEFLATE * bytes.length) throw new InputError(`${name} is damaged or cut short.`)
  const { decode, convertIndexedToRgb } = await import('fast-png')
  const png = decode(bytes, { checkCrc: true })
  if (png.palette && png.channels === 1) return { ...png, data: convertIndexedToRgb(png) }
  if (png.depth < 8)
    throw new InputError(`${name} has only ${2 ** png.depth} grey levels. Save the views with 8 or 16 bits.`)
  return png
}

async function decodeJpeg(bytes: Uint8Array, name: string): Promise<Picture> {
  if (sampleBits(bytes) > 8)
    throw new InputError(`${name} is a JPEG of more than 8 bits, which is not read. Save the views as TIFF or PNG.`)
  const { decode } = (await import('jpeg-js')).default
  const limits = { maxResolutionInMP: LIMITS.dicomPixels / 1e6, maxMemoryUsageInMB: 2048 }
  return decode(bytes, { useTArray: true, formatAsRGBA: false, tolerantDecoding: false, ...limits })
}

/** From the frame's header. The decoder takes 8 for granted, and would clip the rest. */
function sampleBits(bytes: Uint8Array): number {
  let at = 2
  while (bytes[at] === 0xff && (bytes[at + 1] & 0xfc) !== 0xc0)
    at += bytes[at + 1] === 0xff ? 1 : 2 + viewOf(bytes).getUint16(at + 2)
  return bytes[at] === 0xff ? bytes[at + 4] : 8
}

/** Colour counts by its luma (ITU-R BT.601), which is the part that JPEG keeps best. */
function greyOf({ width, height, data }: Picture): Float32Array {
  const grey = new Float32Array(width * height)
  const channels = data.length / grey.length
  for (let pixel = 0, at = 0; pixel < grey.length; pixel++, at += channels)
    grey[pixel] = channels < 3 ? data[at] : (299 * data[at] + 587 * data[at + 1] + 114 * data[at + 2]) / 1000
  return grey
}

/** A PNG or JPEG file as a stack of one image. Values are taken as they are stored, whatever gamma the file names. */
export const openPicture = (file: SourceFile, format: 'png' | 'jpeg'): Promise<StoredArray> =>
  reading(file.name, format.toUpperCase(), async () => {
    checkLimit(file.name, file.size, 'wholeFileBytes', 'bytes')
    const picture = await (format === 'png' ? decodePng : decodeJpeg)(file.read(0, file.size), file.name)
    const shape = [1, picture.height, picture.width]
    if (!(picture.height * picture.width > 0)) throw new InputError(`${file.name} holds no image.`)
    return { name: file.name, shape, lossy: format === 'jpeg', entry: async () => greyOf(picture) }
  })
