import { GeoTIFF, type GeoTIFFImage } from 'geotiff'
import { InputError } from '../../base/errors'
import type { Rows } from '../../data/scan/scan'
import { reading, type SourceFile } from '../files'
import { checkLimit, LIMITS } from '../limits'
import { packedArray } from './raw'
import { asFloats, SAMPLE_TYPES } from './samples'
import { checkShape, shapeText, type StoredArray } from './stored-array'

const KINDS = [undefined, 'uint', 'int', 'float']
/** Millimetres in each resolution unit. */
const UNITS = [undefined, undefined, 25.4, 10]
/** What programs write for an image that has no size. */
const SCREEN_RESOLUTIONS = [1, 72, 96]

function sourceOf(file: SourceFile) {
  // The library reads ahead of what it needs, so a short read is no error here; the pixels are checked below.
  const fetchSlice = async ({ offset, length }: { offset: number; length: number }) => {
    const data = file.read(offset, Math.min(length, file.size - offset)).buffer
    return { data, offset, length: data.byteLength }
  }
  const fetch = (slices: { offset: number; length: number }[]) =>
    Promise.all(slices.map(async (slice) => (await fetchSlice(slice)).data))
  return { fetch, fetchSlice, fileSize: file.size, close: async () => {} }
}

async function pagesOf(tiff: GeoTIFF, file: SourceFile): Promise<GeoTIFFImage[]> {
  const pages: GeoTIFFImage[] = []
  const seen = new Set<number>()
  for (let next = tiff.firstIFDOffset; next !== 0; next = pages.at(-1)!.fileDirectory.nextIFDByteOffset) {
    if (seen.has(next) || next >= file.size)
      throw new InputError(`${file.name} is damaged or cut short after page ${pages.length}.`)
    checkLimit(file.name, seen.add(next).size, 'views', 'pages')
    pages.push(await tiff.getImage(pages.length))
  }
  const isThumbnail = (page: GeoTIFFImage) => (page.fileDirectory.getValue('NewSubfileType') ?? 0) & 1
  return pages.filter((page, index) => index === 0 || !isThumbnail(page))
}

/** Checks a page, and returns its reader. Plain strips in one run are read directly, which is many times faster. */
async function readerOf(page: GeoTIFFImage, file: SourceFile): Promise<(rows?: Rows) => Promise<Float32Array>> {
  const directory = page.fileDirectory
  const listed = async (tag: 'StripOffsets' | 'StripByteCounts' | 'TileOffsets' | 'TileByteCounts') =>
    Array.from(((await directory.loadValue(tag)) ?? []) as ArrayLike<number>, Number)
  const offsets = await listed(page.isTiled ? 'TileOffsets' : 'StripOffsets')
  const counts = await listed(page.isTiled ? 'TileByteCounts' : 'StripByteCounts')
  const pixels = page.getHeight() * page.getWidth()
  const blockPixels = page.getTileWidth() * page.getTileHeight()
  const whole = offsets.every((offset, k) => offset + counts[k] <= file.size) && offsets.length * blockPixels >= pixels
  if (!whole || Math.max(pixels, blockPixels) > LIMITS.compression * file.size)
    throw new InputError(`${file.name} is damaged or cut short.`)
  if (page.getSamplesPerPixel() !== 1)
    throw new InputError(`${file.name} is a colour image. Save the projections as grey values.`)

  const type = SAMPLE_TYPES.find((name) => name === `${KINDS[page.getSampleFormat()]}${page.getBitsPerSample()}`)
  const inOneRun = offsets.every((offset, k) => k === 0 || offset === offsets[k - 1] + counts[k - 1])
  if (type && !page.isTiled && inOneRun && (directory.getValue('Compression') ?? 1) === 1) {
    const packed = packedArray(file, [1, page.getHeight(), page.getWidth()], {
      type,
      bigEndian: !page.littleEndian,
      offset: offsets[0],
    })
    return (rows) => packed.entry(0, rows)
  }
  return () =>
    reading(file.name, 'TIFF', async () =>
      asFloats((await page.readRasters({ interleave: true })) as ArrayLike<number>),
    )
}

async function placingOf({ fileDirectory: directory }: GeoTIFFImage): Promise<StoredArray['placing']> {
  const unit = UNITS[Number((await directory.loadValue('ResolutionUnit')) ?? 2)]
  const spacing: number[] = []
  for (const tag of ['XResolution', 'YResolution'] as const) {
    const [pixels, lengths] = Array.from(((await directory.loadValue(tag)) ?? []) as ArrayLike<number>)
    if (!unit || !(pixels > 0 && lengths > 0) || SCREEN_RESOLUTIONS.includes(pixels / lengths)) return undefined
    spacing.push((unit * lengths) / pixels)
  }
  return { spacing }
}

/** Indexed page, row, column. */
export const openTiff = (file: SourceFile): Promise<StoredArray> =>
  reading(file.name, 'TIFF', async () => {
    const pages = await pagesOf(await GeoTIFF.fromSource(sourceOf(file)), file)
    const sizes = pages.map((page) => [page.getHeight(), page.getWidth()])
    const odd = sizes.findIndex((size) => shapeText(size) !== shapeText(sizes[0]))
    if (odd >= 0)
      throw new InputError(
        `Page ${odd + 1} of ${file.name} is ${shapeText(sizes[odd])}, and the first is ${shapeText(sizes[0])}.`,
      )
    const shape = [pages.length, ...sizes[0]]
    checkShape(file.name, shape)
    const readers = await Promise.all(pages.map((page) => readerOf(page, file)))
    return { name: file.name, shape, placing: await placingOf(pages[0]), entry: (index, rows) => readers[index](rows) }
  })
