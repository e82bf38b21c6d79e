import { InputError } from '../../core/base/errors'
import type { ImageSeries } from '../../core/data/scan/image-series'
import { attributesOf } from '../../core/formats/dicom-in/attributes'
import { buildSeries } from '../../core/formats/dicom-in/build-series'
import { describeSkipped, type FileAddress } from '../../core/formats/dicom-in/file-address'
import type { Frame } from '../../core/formats/dicom-in/frames'
import { frameAttributes } from '../../core/formats/dicom-in/functional-groups'
import type { SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { pixelReader } from '../../core/formats/dicom-in/stored-pixels'
import { textOf } from '../../core/formats/dicom-in/values'
import { decompress } from './codecs'
import { withStore, type FileStore } from './file-store'
import { readFrames, readHeader, readWhole } from './read-file'

/** An entry may have been stored for a while, so its headers are read afresh. */
async function currentFrames(store: FileStore, entry: SeriesEntry) {
  const frames: Frame[][] = []
  const skipped = [...entry.skipped]
  for (const { frames: wanted, seriesUid = entry.seriesUid, ...file } of entry.files) {
    try {
      const held = (await readFrames(store, file)) ?? []
      if (!wanted.every((index) => held[index] && textOf(held[index].header.SeriesInstanceUID) === seriesUid)) {
        throw new InputError('it has changed since it was listed')
      }
      frames.push(wanted.map((index) => held[index]))
    } catch (error) {
      skipped.push(describeSkipped(file, error))
    }
  }
  if (frames.length === 0) throw new InputError(`No image of the series could be read. ${skipped.at(-1)}`)
  return { frames: frames.flat(), skipped }
}

/** Keeps the last file, so that a multi-frame file is read once. */
export function lastFileReader(store: FileStore) {
  const open = async (file: FileAddress) => pixelReader(await readWhole(store, file), decompress)
  let last: { file: FileAddress; reader: ReturnType<typeof open> } | undefined
  return async (frame: Frame) => {
    if (last?.file !== frame.file) last = { file: frame.file, reader: open(frame.file) }
    return (await last.reader)(frame)
  }
}

/** Reads one entry of `findSeries` into a volume. Damaged files are skipped and named in its warnings. */
export function loadSeries(entry: SeriesEntry): Promise<ImageSeries> {
  return withStore(async (store) => {
    const { frames, skipped } = await currentFrames(store, entry)
    return buildSeries({ ...entry, skipped }, frames, {
      pixels: lastFileReader(store),
      attributes: async ({ file, index, header }) => {
        const parsed = await readHeader(store, file)
        return parsed ? frameAttributes(attributesOf(parsed))(index) : header
      },
    })
  })
}

/** One image of an entry as it is stored, counted along the stack from 0. */
export function loadSlice(entry: SeriesEntry, index: number): Promise<ImageSeries> {
  const images = entry.files.flatMap((file) => file.frames.map((frame) => ({ ...file, frames: [frame] })))
  return loadSeries({ ...entry, files: images.slice(index, index + 1), skipped: [] })
}
