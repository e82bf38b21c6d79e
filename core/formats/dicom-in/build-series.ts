import { InputError } from '../../base/errors'
import { groupBy } from '../../base/group-by'
import type { Attributes, Origin } from '../../data/result/origin'
import type { ImageSeries } from '../../data/scan/image-series'
import { acquisitionOf } from './acquisition'
import { assemble, type ReadPixels } from './assemble'
import { nameOf } from './file-address'
import type { Frame } from './frames'
import { lossAmong } from './loss'
import { AIR_HU, isPet, keVOf, meaningOf } from './meaning'
import type { SeriesEntry } from './series-entry'
import { placedByLocation } from './sorting/mend'
import { isGrey } from './sorting/split'
import { textOf } from './values'

export interface FrameReader {
  readonly pixels: ReadPixels
  /** Every standard attribute of a frame. */
  readonly attributes: (frame: Frame) => Promise<Attributes>
}

const UNSEEN_GAP =
  'No gap shows between the slices that were read. If a skipped file belongs to this series, ' +
  'the volume is short at one end or its slices lie further apart.'

/** What a derived slice needs to know of the image at its place. */
const OWN_KEYWORDS = `ImagePositionPatient AcquisitionDate AcquisitionTime FrameReferenceTime ActualFrameDuration
  DecayFactor GeScanDateTime SiemensDecayDateTime AcquisitionTimeIsScanStart`.split(/\s+/)

function sourceImages(frames: readonly Frame[]): Origin['sourceImages'] {
  const instances = groupBy(frames, ({ header }) => textOf(header.SOPInstanceUID))
  return [...instances]
    .map(([instanceUid, [{ header }, ...otherFrames]]) => ({
      classUid: textOf(header.SOPClassUID),
      instanceUid,
      attributes:
        otherFrames.length > 0 ? undefined : Object.fromEntries(OWN_KEYWORDS.map((key) => [key, header[key]])),
    }))
    .filter(({ classUid, instanceUid }) => classUid && instanceUid)
}

export const titleOf = ({ description, modality, number }: SeriesEntry): string =>
  description || `${modality} series ${number ?? ''}`.trim()

/** Reads an entry's frames into one volume. */
export async function buildSeries(
  entry: SeriesEntry,
  frames: readonly Frame[],
  read: FrameReader,
): Promise<ImageSeries> {
  if (!isGrey(frames[0])) {
    throw new InputError(`${nameOf(frames[0].file)} is a colour picture, not a measurement. Choose a CT or PET series.`)
  }
  if (entry.pages && frames.length > 1)
    throw new InputError(`${titleOf(entry)} is a set of pictures, not a measurement. Choose a CT or PET series.`)
  const { notes = [], attributes } = entry.fromSeries ?? {}
  const placed = placedByLocation(frames).map((frame) => ({ ...frame, header: { ...frame.header, ...attributes } }))
  const meaning = meaningOf(frames[0].header)
  const { unit, quantity, note: unitNote } = meaning
  const { stack, values, skipped } = await assemble(placed, unit === 'HU' ? AIR_HU : 0, read.pixels)
  const used = stack.slices.map(({ frame }) => frame)
  const pet = isPet(used[0].header)
  return {
    grid: stack.grid,
    axes: stack.axes,
    values,
    name: titleOf(entry),
    modality: entry.modality,
    unit,
    unitNote,
    quantity,
    kVp: entry.kVp,
    keV: keVOf(meaning),
    acquisition: acquisitionOf(
      used.map(({ header }) => header),
      entry.time,
    ),
    time: entry.time,
    petSlices: pet ? stack.slices.map(({ frame, at }) => ({ z: at[2], header: frame.header })) : undefined,
    origin: {
      attributes: { ...(await read.attributes(used[0])), ...lossAmong(used) },
      sourceImages: sourceImages(used),
      marks: stack.marks,
      ...(entry.simulated && { simulated: true }),
    },
    warnings: [
      ...entry.skipped,
      ...skipped,
      ...(entry.skipped.length + skipped.length > 0 && !stack.hasGaps ? [UNSEEN_GAP] : []),
      ...notes,
      ...stack.notes,
      ...(unitNote ? [unitNote] : []),
    ],
  }
}
