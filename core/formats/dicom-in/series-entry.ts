import { groupBy } from '../../base/group-by'
import type { Attributes, Marks } from '../../data/result/origin'
import type { Unit } from '../../data/result/result'
import type { Acquisition } from '../../data/scan/acquisition'
import type { TimePlace } from '../../data/scan/time-place'
import type { Axes } from '../../geometry/grid'
import { dot, type Vec3 } from '../../geometry/vector'
import { byNumber } from '../files'
import { acquisitionOf } from './acquisition'
import { doseOfImages, type Dose } from './dose'
import { nameOf, type FileAddress } from './file-address'
import type { Frame } from './frames'
import { lossAmong } from './loss'
import { isPet, keVOf, meaningOf } from './meaning'
import { isSimulated } from './own-marks'
import { joinSingles } from './sorting/mend'
import { serialOf } from './sorting/order'
import { pagesAmong } from './sorting/pages'
import type { Part } from './sorting/part'
import { isGrey, isLocalizer, splitSeries } from './sorting/split'
import { timePlacesOf } from './sorting/time-places'
import { stackOf } from './stack'
import { suvInputs, type SuvInputs } from './suv/factors'
import { scanStartAttributes } from './suv/timing'
import { numberOf, positiveOf, textOf, textsOf } from './values'

export interface SeriesFile extends FileAddress {
  /** Which frames belong to the series, from 0. */
  readonly frames: readonly number[]
  /** Present where it is not the entry's. */
  readonly seriesUid?: string
  readonly instanceUid?: string
}

/** One volume or other set of images, as plain JSON. */
export interface SeriesEntry {
  /** The same images give the same id wherever they lie. */
  readonly id: string
  readonly patient: { readonly name: string; readonly id: string; readonly birthDate: string }
  readonly study: { readonly uid: string; readonly date: string; readonly description: string }
  readonly seriesUid: string
  readonly number?: number
  /** Series Description and, where a series was split, what sets this part apart. */
  readonly description: string
  readonly modality: string
  /** A `slice` is alone. A `picture` is in colour or has no place in the patient, like a dose report. */
  readonly kind: 'volume' | 'slice' | 'localizer' | 'picture'
  /** As stored; `size` and `voxel` are those of the volume that they give. */
  readonly slices: number
  readonly size: Vec3
  readonly voxel: Vec3
  readonly axes: Axes
  readonly unit: Unit
  /** Why the unit is unknown, or how it was inferred. */
  readonly unitNote?: string
  readonly marks: Marks
  /** It is a result of simulated data. */
  readonly simulated?: boolean
  readonly kVp?: number
  readonly keV?: number
  readonly suv?: SuvInputs
  /** Present for CT. */
  readonly acquisition?: Acquisition
  /** Present if it is one of several that its series holds of the same place. */
  readonly time?: TimePlace
  /** What only the whole series shows: sentences on how it was sorted, and what to add to each slice's header. */
  readonly fromSeries?: { readonly notes: readonly string[]; readonly attributes: Attributes }
  /** What a list or a view's corner says of it. The tube current has every slice's value. */
  readonly caption: Attributes
  /** Of each image, as they are stored: its place along the third axis in mm, and the scanner's number for it. */
  readonly images: readonly { readonly depth: number; readonly number: number }[]
  /** Its images are only to be looked at, one by one. `size` is that of the first. */
  readonly pages?: boolean
  readonly dose?: Dose
  /** Sentences on what loading will resample or assume. */
  readonly notes: readonly string[]
  /** A sentence for each damaged file that may belong to it. */
  readonly skipped: readonly string[]
  readonly files: readonly SeriesFile[]
}

const seriesKey = ({ header }: Frame) =>
  [header.PatientID, header.StudyInstanceUID, header.SeriesInstanceUID ?? header.SeriesNumber, header.Modality]
    .map(textOf)
    .join('|')

/** FNV-1a. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193)
  return (hash >>> 0).toString(16).padStart(8, '0')
}

function kindOf(frames: readonly Frame[]): SeriesEntry['kind'] {
  if (!isGrey(frames[0])) return 'picture'
  if (isLocalizer(frames[0])) return 'localizer'
  return !frames[0].placed ? 'picture' : frames.length > 1 ? 'volume' : 'slice'
}

const CAPTION = `PatientName PatientID PatientBirthDate PatientSex StudyInstanceUID StudyDate StudyTime StudyDescription
  AccessionNumber SeriesNumber FrameOfReferenceUID KVP SliceThickness ConvolutionKernel`.split(/\s+/)

function captionOf(frames: readonly Frame[]): Attributes {
  const [{ header }] = frames
  const middle = frames[frames.length >> 1].header
  return {
    ...Object.fromEntries(CAPTION.map((keyword) => [keyword, header[keyword]])),
    XRayTubeCurrent: [...new Set(frames.flatMap((frame) => positiveOf(frame.header.XRayTubeCurrent) ?? []))],
    Exposure: [...new Set(frames.flatMap((frame) => positiveOf(frame.header.Exposure) ?? []))],
    IrradiationEventUID: [...new Set(frames.flatMap((frame) => textsOf(frame.header.IrradiationEventUID)))],
    WindowCenter: middle.WindowCenter,
    WindowWidth: middle.WindowWidth,
  }
}

/** The length that axial slices cover along the table, in mm. */
function tableTravel(sorted: readonly Frame[]): number | undefined {
  const [first, last] = [sorted[0], sorted[sorted.length - 1]]
  if (Math.abs(first.axes[2][2]) < Math.SQRT1_2) return undefined
  return (Math.abs(last.position[2] - first.position[2]) * sorted.length) / (sorted.length - 1)
}

function entryOf({ frames, labels, notes: sorting }: Part, attributes: Attributes, time?: TimePlace): SeriesEntry {
  const { grid, axes, slices, notes, marks } = stackOf(frames)
  const sorted = slices.map(({ frame }) => frame)
  const { header } = sorted[0]
  const headers = sorted.map((frame) => ({ ...frame.header, ...attributes }))
  const meaning = meaningOf(header)
  const files = [...groupBy(sorted, ({ file }) => nameOf(file)).values()]
  const kind = kindOf(frames)
  const ownSeries = ({ header: { SeriesInstanceUID: uid } }: Frame) =>
    uid !== header.SeriesInstanceUID && { seriesUid: textOf(uid) }
  return {
    id: shortHash([seriesKey(sorted[0]), ...labels].join('|')),
    patient: {
      name: textOf(header.PatientName),
      id: textOf(header.PatientID),
      birthDate: textOf(header.PatientBirthDate),
    },
    study: {
      uid: textOf(header.StudyInstanceUID),
      date: textOf(header.StudyDate),
      description: textOf(header.StudyDescription),
    },
    seriesUid: textOf(header.SeriesInstanceUID),
    number: numberOf(header.SeriesNumber),
    description: `${textOf(header.SeriesDescription)}${labels.length > 0 ? ` (${labels.join(', ')})` : ''}`.trim(),
    modality: textOf(header.Modality),
    kind,
    slices: frames.length,
    size: grid.size,
    voxel: grid.voxel,
    axes,
    unit: meaning.unit,
    unitNote: meaning.note,
    marks,
    simulated: isSimulated(header) || undefined,
    kVp: positiveOf(header.KVP),
    keV: keVOf(meaning),
    suv: isPet(header) ? suvInputs(headers) : undefined,
    acquisition: acquisitionOf(headers, time),
    time,
    fromSeries: { notes: sorting, attributes },
    notes: [...sorting, ...notes, ...(meaning.note ? [meaning.note] : [])],
    caption: captionOf(sorted),
    images: sorted.map((frame) => ({ depth: dot(frame.position, axes[2]), number: serialOf(frame) })),
    pages: isGrey(frames[0]) ? undefined : true,
    dose: doseOfImages(headers, kind === 'volume' && !marks.sliceSpacingUnknown ? tableTravel(sorted) : undefined),
    skipped: [],
    files: files.map((held) => ({
      ...held[0].file,
      frames: held.map(({ index }) => index),
      instanceUid: textOf(held[0].header.SOPInstanceUID),
      ...ownSeries(held[0]),
    })),
  }
}

function entryOfPages(pages: readonly Frame[]): SeriesEntry {
  const each = pages.map((page) => entryOf({ frames: [page], labels: [], times: [], notes: [] }, {}))
  const files = each.flatMap((entry) => entry.files)
  const plain = { unit: 'none', marks: {}, notes: [], images: [], dose: undefined, suv: undefined } as const
  return { ...each[0], ...plain, kind: 'picture', pages: true, slices: pages.length, files }
}

function entriesOf(frames: readonly Frame[]): SeriesEntry[] {
  const parts = splitSeries(frames)
  const pages = pagesAmong(parts)
  if (pages) return [entryOfPages(pages)]
  const times = timePlacesOf(parts, (labels) => shortHash([seriesKey(frames[0]), ...labels].join('|')))
  const attributes = scanStartAttributes(frames.map(({ header }) => header))
  return parts.map((part) => entryOf(part, attributes, times.get(part)))
}

const COPY = ['InstanceNumber', 'AcquisitionNumber', 'AcquisitionTime', 'TemporalPositionIdentifier', 'SliceLocation']

const sortKey = ({ patient, study, number = 0, description, id }: SeriesEntry) =>
  [patient.name, patient.id, study.date, study.uid, number, description, id].join('\n')

/** Groups frames into entries, in order of patient, study and series. Second copies are dropped and counted. */
export function listSeries(frames: readonly Frame[]): { series: SeriesEntry[]; duplicates: number } {
  // More than the UID is in the key because some de-identifiers give every slice the same.
  const copies = groupBy(frames, (frame) => {
    const { header, file, index, position } = frame
    return [
      seriesKey(frame),
      textOf(header.SOPInstanceUID) || nameOf(file),
      index,
      position,
      ...COPY.map((key) => header[key]),
    ].join()
  })
  const distinct = [...copies.values()].map((held) => held.find((frame) => !lossAmong([frame])) ?? held[0])
  const series = joinSingles([...groupBy(distinct, seriesKey).values()]).flatMap(entriesOf)
  return {
    series: series.sort((a, b) => byNumber(sortKey(a), sortKey(b))),
    duplicates: frames.length - distinct.length,
  }
}
