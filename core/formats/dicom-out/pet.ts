import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import type { ResultMap } from '../../data/result/result'
import { cross, dot } from '../../geometry/vector'
import { decayCorrectionOf, referenceOf } from '../dicom-in/suv/decay'
import { readSuvValues } from '../dicom-in/suv/readings'
import { firstAcquisition } from '../dicom-in/suv/timing'
import { itemsOf, textOf } from '../dicom-in/values'
import { formatMoment } from '../moments'
import { CARRIED, empty, pick } from './carried'
import { code, type Context, type Modality } from './context'
import { ownTiming } from './pet-timing'
import { fineRescale, rangeOf, type Range } from './pixels'

const PET_IMAGE_STORAGE = '1.2.840.10008.5.1.4.1.1.128'
const TIMING = ['AcquisitionDate', 'AcquisitionTime', 'FrameReferenceTime', 'ActualFrameDuration', 'DecayFactor']
const UNKNOWN_TIMING = { ...empty(TIMING.join(' ')), FrameReferenceTime: 0, DecayFactor: 1 }

const ENTRIES = new Map([
  ['HF', code('102540008', 'SCT', 'headfirst')],
  ['FF', code('102541007', 'SCT', 'feet-first')],
])
const POSTURES = new Map([
  ['S', code('40199007', 'SCT', 'supine')],
  ['P', code('1240000', 'SCT', 'prone')],
  ['DR', code('102535000', 'SCT', 'right lateral decubitus')],
  ['DL', code('102536004', 'SCT', 'left lateral decubitus')],
])

/** PET gives in codes what CT gives as Patient Position. */
function positionAttributes(position: string): Attributes {
  const [entry, posture] = [ENTRIES.get(position.slice(0, 2)), POSTURES.get(position.slice(2))]
  const recumbent = code('102538003', 'SCT', 'recumbent')
  return {
    PatientPosition: undefined,
    PatientGantryRelationshipCodeSequence: entry ? [entry] : '',
    PatientOrientationCodeSequence: posture
      ? [{ ...recumbent, PatientOrientationModifierCodeSequence: [posture] }]
      : '',
  }
}

function unitAttributes({ unit }: ResultMap, source: Attributes): Attributes {
  if (unit === 'Bq/ml') return { Units: 'BQML' }
  if (unit === 'SUV') return { Units: 'GML', SUVType: 'BW' }
  return { Units: 'PROPCNTS', ...(source.Units === 'BQML' ? {} : pick(source, ['Units', 'SUVType'])) }
}

/** Viewers take the series time for the moment that activity is corrected to, which some sources give elsewhere. */
function decayReference({ origin: { attributes, sourceImages = [] } }: Context): Attributes {
  const headers = [...sourceImages.map((image) => ({ ...attributes, ...image.attributes })), attributes]
  const { halfLife, injectionTime } = readSuvValues(headers, firstAcquisition(headers), {})
  if (decayCorrectionOf(attributes) !== 'START' || !halfLife.value) return {}
  try {
    const [moment] = referenceOf(headers, halfLife.value, injectionTime.value).moments
    const [SeriesDate, SeriesTime] = formatMoment(moment).split(' ')
    return { SeriesDate, SeriesTime }
  } catch (error) {
    if (error instanceof InputError) return {}
    throw error
  }
}

export function petModality(map: ResultMap, range: Range, context: Context): Modality {
  const source = context.origin.attributes
  const carried = pick(source, CARRIED.pet)
  const slices = map.grid.size[2]
  const correction = decayCorrectionOf(source) || 'NONE'
  const ascending = dot(cross(map.axes[0], map.axes[1]), map.axes[2]) > 0
  if (source.FrameReferenceTime === undefined || (correction !== 'NONE' && source.DecayFactor === undefined)) {
    context.warn(
      'The source lacks some of its timing. Where DICOM demands one, the PET images give a frame reference time of 0 and a decay factor of 1.',
    )
  }
  if (context.deidentified && map.unit !== 'SUV') {
    context.warn('De-identification removes the weight and times that SUV needs. To keep SUV, export in that unit.')
  } else if (map.unit === 'relative' && source.Units === 'CNTS') {
    context.warn(
      "The images hold counts, and the scanner's private SUV factors are not copied. To keep SUV, export in that unit.",
    )
  }
  const timing = pick(source, TIMING)
  const earlier = map.frame ? slices * context.result.maps.findIndex(({ name }) => name === map.name) : 0
  return {
    classUid: PET_IMAGE_STORAGE,
    attributes: {
      ...empty('CorrectedImage CollimatorType'),
      ...positionAttributes(textOf(source.PatientPosition)),
      CountsSource: 'EMISSION',
      ...carried,
      ...decayReference(context),
      ...unitAttributes(map, source),
      Modality: 'PT',
      ImageType: ['DERIVED', 'PRIMARY'],
      SeriesType: [map.frame ? 'DYNAMIC' : map.beds ? 'WHOLE BODY' : 'STATIC', 'IMAGE'],
      NumberOfTimeSlices: map.frame && context.result.maps.length,
      NumberOfSlices: slices,
      DecayCorrection: correction,
      RadiopharmaceuticalInformationSequence: itemsOf(carried.RadiopharmaceuticalInformationSequence).map((drug) => ({
        RadionuclideCodeSequence: '',
        ...drug,
      })),
    },
    slice(values, index, [nearest]) {
      const own: Attributes = {
        ...UNKNOWN_TIMING,
        ...timing,
        ...pick(nearest?.attributes ?? {}, TIMING),
        ...ownTiming(map, index, source),
      }
      return {
        rescale: fineRescale(rangeOf(values), range.low < 0),
        attributes: {
          ...own,
          DecayFactor: correction === 'NONE' ? undefined : own.DecayFactor,
          ImageIndex: earlier + (ascending ? index + 1 : slices - index),
        },
      }
    },
  }
}
