import { InputError } from '../../../core/base/errors'
import { clamp } from '../../../core/base/numbers'
import { autoWindow } from '../../../core/data/result/auto-window'
import { colourPixels, throughPalette } from '../../../core/formats/dicom-in/colour-pixels'
import { framesOf } from '../../../core/formats/dicom-in/frames'
import { headerLines } from '../../../core/formats/dicom-in/header-lines'
import { rescale } from '../../../core/formats/dicom-in/rescale'
import { isGrey } from '../../../core/formats/dicom-in/sorting/split'
import { pixelReader } from '../../../core/formats/dicom-in/stored-pixels'
import { codeOf } from '../../../core/formats/dicom-in/values'
import { windowOf } from '../../../core/formats/dicom-in/window'
import { decompress } from '../../dicom/codecs'
import { withStore } from '../../dicom/file-store'
import { readWhole } from '../../dicom/read-file'
import type { Source } from './open-job'

/** One image of a series, counted as they are stored. */
type Order = Source & { readonly index: number }

/** In base 64: three bytes for each pixel, or a JPEG file. */
export interface Page {
  readonly width: number
  readonly height: number
  readonly rgb?: string
  readonly jpeg?: string
}

function open({ listing, index }: Order) {
  const image = listing?.entry.files.flatMap((file) => file.frames.map((frame) => ({ file, frame }))).at(index)
  if (!image) throw new InputError('The series has no such image.')
  return withStore(async (store) => {
    const parsed = await readWhole(store, image.file)
    return { parsed, frame: framesOf(parsed, image.file, await store.size(image.file))[image.frame] }
  })
}

export const readImageHeader = async (order: Order) => headerLines((await open(order)).parsed)

/** An image as the scanner would show it. */
export async function readPage(order: Order): Promise<Page> {
  const { parsed, frame } = await open(order)
  const { header, columns: width, rows: height } = frame
  const text = (bytes: Uint8Array) => Buffer.from(bytes).toString('base64')
  const colours = codeOf(header.PhotometricInterpretation)
  if (!isGrey(frame) && !colours.startsWith('PALETTE')) {
    const pixels = colourPixels(parsed, frame)
    return { width, height, ...('rgb' in pixels ? { rgb: text(pixels.rgb) } : { jpeg: text(pixels.jpeg) }) }
  }
  const stored = await pixelReader(parsed, decompress)(frame)
  if (!isGrey(frame)) return { width, height, rgb: text(throughPalette(parsed, stored.cells)) }
  const values = new Float32Array(width * height)
  rescale(stored, header, -Infinity, values)
  const given = windowOf(header)
  const { low, high } = given
    ? { low: given.level - given.width / 2, high: given.level + given.width / 2 }
    : autoWindow(values)
  const rgb = new Uint8Array(3 * values.length)
  values.forEach((value, at) => {
    const share = clamp((value - low) / (high - low), 0, 1)
    rgb.fill(Math.round(255 * (colours === 'MONOCHROME1' ? 1 - share : share)), 3 * at, 3 * at + 3)
  })
  return { width, height, rgb: text(rgb) }
}
