import type { Attributes } from '../../data/result/origin'
import { itemsOf } from '../dicom-in/values'
import { CARRIED, pick } from './carried'
import type { Context } from './context'

/** What the standard requires in each sequence, with the words that tell a user what is missing. */
const REQUIRED = {
  exposure: {
    ExposureTimeInms: 'exposure time',
    XRayTubeCurrentInmA: 'tube current',
    ExposureInmAs: 'exposure',
    ExposureModulationType: 'exposure modulation',
  },
  xRay: { KVP: 'tube voltage', FocalSpots: 'focal spot', FilterType: 'filter type', FilterMaterial: 'filter material' },
  details: {
    SingleCollimationWidth: 'single collimation',
    TotalCollimationWidth: 'total collimation',
    TableHeight: 'table height',
    GantryDetectorTilt: 'gantry tilt',
    DataCollectionDiameter: 'scan diameter',
  },
  geometry: {
    DistanceSourceToDetector: 'source to detector distance',
    DistanceSourceToDataCollectionCenter: 'source to axis distance',
  },
}
const SOURCE = ['KVP', 'FilterType', 'FilterMaterial', 'SourceStartDateTime', 'SourceEndDateTime']
const DETECTOR = ['MultienergyDetectorType', 'NominalMinEnergy', 'NominalMaxEnergy']

/** The acquisitions that differ in `keywords`, and for every acquisition its place among them, from 1. */
function distinct(acquisitions: readonly Attributes[], keywords: string[]) {
  const keys = acquisitions.map((acquisition) => JSON.stringify(pick(acquisition, keywords)))
  const unique = [...new Set(keys)]
  return {
    items: unique.map((key) => acquisitions[keys.indexOf(key)]),
    indices: keys.map((key) => unique.indexOf(key) + 1),
  }
}

function describe(acquisitions: readonly Attributes[], { warn }: Context): Attributes | undefined {
  const [sources, detectors] = [distinct(acquisitions, SOURCE), distinct(acquisitions, DETECTOR)]
  if (sources.items.length * detectors.items.length < 2) return undefined

  const unknown = Object.values(REQUIRED)
    .flatMap((names) => Object.entries(names))
    .filter(([keyword]) => acquisitions.some((acquisition) => acquisition[keyword] === undefined))
  if (unknown.length > 0) {
    const names = unknown.map(([, name]) => name).join(', ')
    warn(`The multi-energy DICOM images leave out what is not known: ${names}. A strict PACS may ask for these.`)
  }
  const byPath = (names: object) =>
    acquisitions.map((acquisition, i) => ({ ReferencedPathIndex: i + 1, ...pick(acquisition, Object.keys(names)) }))
  return {
    MultienergyCTXRaySourceSequence: sources.items.map((source, i) => ({
      XRaySourceIndex: i + 1,
      MultienergySourceTechnique: 'CONSTANT_SOURCE',
      ...pick(source, ['SourceStartDateTime', 'SourceEndDateTime']),
    })),
    MultienergyCTXRayDetectorSequence: detectors.items.map((detector, i) => ({
      XRayDetectorIndex: i + 1,
      MultienergyDetectorType: 'INTEGRATING',
      ...pick(detector, DETECTOR),
    })),
    MultienergyCTPathSequence: acquisitions.map((_, i) => ({
      MultienergyCTPathIndex: i + 1,
      ReferencedXRaySourceIndex: sources.indices[i],
      ReferencedXRayDetectorIndex: detectors.indices[i],
    })),
    CTExposureSequence: sources.items.map((source, i) => ({
      ReferencedXRaySourceIndex: i + 1,
      CTDIvol: '',
      ...pick(source, [...Object.keys(REQUIRED.exposure), 'CTDIvol', 'CTDIPhantomTypeCodeSequence']),
    })),
    CTXRayDetailsSequence: byPath(REQUIRED.xRay),
    CTAcquisitionDetailsSequence: byPath(REQUIRED.details),
    CTGeometrySequence: byPath(REQUIRED.geometry),
  }
}

/** Sources and detectors must have names and times, which a scan seldom gives and de-identification removes. */
function withPlaceholders(acquisition: Attributes, { now, deidentified, warn }: Context): Attributes {
  const sources = itemsOf(acquisition.MultienergyCTXRaySourceSequence)
  const untimed = sources.some((source) => !source.SourceStartDateTime) && !deidentified
  const note = 'The time of the scan is not known, so the X-ray sources, which must have one, give the time of export.'
  if (untimed) warn(note)
  return {
    ...acquisition,
    MultienergyAcquisitionDescription: untimed ? note : undefined,
    MultienergyCTXRaySourceSequence: sources.map((source, i) => {
      const start = source.SourceStartDateTime ?? now.date + now.time
      return { XRaySourceID: `Source ${i + 1}`, SourceStartDateTime: start, SourceEndDateTime: start, ...source }
    }),
    MultienergyCTXRayDetectorSequence: itemsOf(acquisition.MultienergyCTXRayDetectorSequence).map((detector, i) => ({
      XRayDetectorID: `Detector ${i + 1}`,
      ...detector,
    })),
  }
}

/** The item of the Multi-energy CT Acquisition Sequence: the scanner's own, or one made from two or more known beams. */
export function multiEnergyAcquisition(acquisitions: readonly Attributes[], context: Context): Attributes | undefined {
  const [own] = itemsOf(context.origin.attributes.MultienergyCTAcquisitionSequence)
  const complete = own && itemsOf(own.MultienergyCTPathSequence).length >= 2
  const acquisition = complete ? pick(own, CARRIED.nested) : describe(acquisitions, context)
  return acquisition && withPlaceholders(acquisition, context)
}
