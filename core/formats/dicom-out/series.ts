import { InputError } from '../../base/errors'
import { extremes, range } from '../../base/numbers'
import { seriesCount, leadingMap } from '../../data/result/frames'
import { gapsIn, marksAt, marksText, type Mark } from '../../data/result/marks'
import type { Attributes } from '../../data/result/origin'
import type { ResultMap } from '../../data/result/result'
import { fittedDescription, LONGEST_DESCRIPTION } from '../../data/result/series-label'
import { positionOf } from '../../geometry/grid'
import { cross, dot, perAxis, type Vec3 } from '../../geometry/vector'
import { isLearned } from '../../methods/denoise/settings'
import { numbersOf, textOf } from '../dicom-in/values'
import { code, type Context, type SourceImages } from './context'
import { ctModality } from './ct'
import { elementsOf, encodeFile } from './encode'
import { petModality } from './pet'
import { rangeOf, storedPixels } from './pixels'
import { descriptionOf, rescaleAttributes, windowAttributes } from './value-labels'

export interface DicomInstance {
  readonly classUid: string
  readonly instanceUid: string
  /** A whole file in Explicit VR Little Endian. */
  readonly bytes: Uint8Array<ArrayBuffer>
}

export interface DicomSeries {
  readonly studyUid: string
  readonly seriesUid: string
  readonly count: number
  /** Encodes one slice at a time. Every call gives the same files. */
  instances(): Generator<DicomInstance>
}

const LONGEST_SIDE = 65535
const MAX_IMAGE_INDEX = 65535

const REFORMATTED = code('113072', 'DCM', 'Multiplanar reformatting')
const SLAB_CODES = {
  mean: [REFORMATTED],
  mip: [REFORMATTED, code('113078', 'DCM', 'Maximum intensity projection')],
  minip: [REFORMATTED, code('113079', 'DCM', 'Minimum intensity projection')],
}

/** Gives the source images at a height along `normal`, or all of them if their positions are not known. */
function sourceFinder(images: SourceImages, normal: Vec3, spacing: number): (height: number) => SourceImages {
  const positions = images.map(({ attributes }) => numbersOf(attributes?.ImagePositionPatient))
  if (positions.some(({ length }) => length !== 3)) return () => images
  const heights = positions.map((position) =>
    dot(
      perAxis((axis) => position[axis]),
      normal,
    ),
  )
  return (height) => {
    const distances = heights.map((other) => Math.abs(other - height))
    const reach = extremes(distances)[0] + spacing / 2
    return images.filter((_, i) => distances[i] < reach)
  }
}

/** No name that a user gives can hide that a series is simulated or was denoised by a network. */
export function seriesDescription(map: ResultMap, { result, origin, description: given }: Context): string {
  const prefix = (origin.simulated ? 'SIMULATED ' : '') + (isLearned(result.report) ? 'AI DENOISED ' : '')
  const room = LONGEST_DESCRIPTION - prefix.length
  // A result that was opened again has these words in its name already.
  const description = given?.replace(prefix, '')
  if (!description) return prefix + descriptionOf(map)
  if (seriesCount(result.maps) > 1) return prefix + fittedDescription(description, descriptionOf(map), room)
  const [, start = '', end = description] = /^(.+), (.+)$/.exec(description) ?? []
  return prefix + ([...description].length > room ? fittedDescription(start, end, room) : description)
}

/** Viewers print the comments on the image, and archives keep the derivation. */
function markAttributes(marks: readonly Mark[], { result }: Context): Attributes {
  const text = marksText(marks)
  return text ? { ImageComments: text, DerivationDescription: `${result.derivation} ${text}` } : {}
}

/** `maps` is one volume, or the time frames of a dynamic series. */
export function seriesOf(
  maps: readonly ResultMap[],
  study: Attributes,
  context: Context,
  newUid: () => string,
): DicomSeries {
  const map = leadingMap(maps)
  const { grid, axes, slab } = map
  const [columns, rows, slices] = grid.size
  const count = slices * maps.length
  if (Math.max(columns, rows) > LONGEST_SIDE) {
    throw new InputError(`DICOM holds at most ${LONGEST_SIDE} pixels along a side. Save as NRRD instead.`)
  }
  if (maps.length > 1 && count > MAX_IMAGE_INDEX)
    throw new InputError(
      `A dynamic series holds at most ${MAX_IMAGE_INDEX} images, and this has ${count}. Save as NIfTI instead.`,
    )
  const valueRange = maps
    .map(({ values }) => rangeOf(values))
    .reduce((a, b) => ({
      low: Math.min(a.low, b.low),
      high: Math.max(a.high, b.high),
      notFinite: a.notFinite + b.notFinite,
    }))
  if (valueRange.notFinite > 0) {
    context.warn(`DICOM cannot hold the ${valueRange.notFinite} values of ${map.name} that are not finite. They are 0.`)
  }
  const modalities = maps.map((one) =>
    (map.quantity.kind === 'activity' ? petModality : ctModality)(one, valueRange, context),
  )
  const [seriesUid, instanceUids] = [newUid(), range(count).map(newUid)]
  const shared: Attributes = {
    ...study,
    ...modalities[0].attributes,
    ...windowAttributes(map, context.origin.attributes),
    SeriesInstanceUID: seriesUid,
    SeriesDescription: seriesDescription(map, context),
    ImageOrientationPatient: [...axes[0], ...axes[1]],
    PixelSpacing: [grid.voxel[1], grid.voxel[0]],
    SliceThickness: slab?.thickness ?? grid.voxel[2],
    ...(slab && { DerivationCodeSequence: SLAB_CODES[slab.mode] }),
    Rows: rows,
    Columns: columns,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
  }
  // Older archives refuse UTF-8, so it is declared only where some text needs it.
  const SpecificCharacterSet = /[^ -~]/.test(JSON.stringify(shared)) ? 'ISO_IR 192' : undefined
  const sharedElements = elementsOf({ ...shared, SpecificCharacterSet })
  const normal = cross(axes[0], axes[1])
  const gaps = gapsIn(map, context.origin.marks)
  const sourcesAt = sourceFinder(context.origin.sourceImages ?? [], normal, slab?.thickness ?? grid.voxel[2])

  function instance(number: number): DicomInstance {
    const [frame, index] = [Math.floor(number / slices), number % slices]
    const [{ values }, modality] = [maps[frame], modalities[frame]]
    const position = positionOf(map, [0, 0, index])
    const sources = sourcesAt(dot(position, normal))
    const slice = values.subarray(index * rows * columns, (index + 1) * rows * columns)
    const { rescale, attributes } = modality.slice(slice, index, sources)
    const references = sources.map(({ classUid, instanceUid }) => ({
      ReferencedSOPClassUID: classUid,
      ReferencedSOPInstanceUID: instanceUid,
    }))
    const own = {
      ...attributes,
      ...rescaleAttributes(map, rescale),
      ...markAttributes(marksAt(context.marks, gaps, { normal, point: position, thickness: slab?.thickness }), context),
      InstanceNumber: number + 1,
      ImagePositionPatient: position,
      SliceLocation: dot(position, normal),
      SourceImageSequence: references.length > 0 ? references : undefined,
    }
    const ownElements = elementsOf(own, rescale.signed)
    const kept = sharedElements.filter(({ tag }) => !ownElements.some((element) => element.tag === tag))
    const uids = { classUid: modality.classUid, instanceUid: instanceUids[number] }
    return { ...uids, bytes: encodeFile(uids, [...kept, ...ownElements], storedPixels(slice, rescale)) }
  }

  return {
    studyUid: textOf(study.StudyInstanceUID),
    seriesUid,
    count,
    *instances() {
      for (let index = 0; index < count; index++) yield instance(index)
    },
  }
}
