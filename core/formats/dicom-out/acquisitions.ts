import { range } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import type { Beam } from '../../physics/beam'
import { numberOf, positiveOf, textOf } from '../dicom-in/values'
import { CARRIED, pick } from './carried'
import type { Context } from './context'

const FILTER_MATERIALS = new Map(
  Object.entries({
    al: 'ALUMINUM',
    aluminium: 'ALUMINUM',
    cu: 'COPPER',
    eu: 'EUROPIUM',
    mo: 'MOLYBDENUM',
    nb: 'NIOBIUM',
    pb: 'LEAD',
    rh: 'RHODIUM',
    sn: 'TIN',
    ti: 'TITANIUM',
  }),
)

function beamAttributes({ kVp, spectrum, filters = [], bowtie, detector, window }: Beam): Attributes {
  const topEnergy = kVp ?? spectrum?.findLast(([, photons]) => photons > 0)?.[0]
  const layers = [...filters, ...(bowtie ? [bowtie] : [])]
  const materials = layers.map(({ material }) => FILTER_MATERIALS.get(material.toLowerCase()) ?? material.toUpperCase())
  const counting = detector === 'photon-counting'
  return {
    KVP: topEnergy,
    FilterType: [...(bowtie ? ['BUTTERFLY'] : []), ...(filters.length > 0 ? ['FLAT'] : [])].join('+'),
    FilterMaterial: [...new Set(materials.map((name) => name.replace(/[^A-Z\d]+/g, '_').slice(0, 16)))],
    MultienergyDetectorType: counting ? 'PHOTON_COUNTING' : 'INTEGRATING',
    // With no window, every photon of the beam is counted.
    NominalMinEnergy: counting ? (window?.[0] ?? 0) : undefined,
    NominalMaxEnergy: counting ? (window?.[1] ?? topEnergy) : undefined,
  }
}

/** Multi-energy images name some values differently from ordinary ones. */
function inBothSpellings(header: Attributes): Attributes {
  const [date, time] = [textOf(header.AcquisitionDate), textOf(header.AcquisitionTime).replaceAll(':', '')]
  return {
    ExposureTimeInms: positiveOf(header.ExposureTime),
    XRayTubeCurrentInmA: positiveOf(header.XRayTubeCurrent),
    ExposureInmAs: positiveOf(header.Exposure),
    DistanceSourceToDataCollectionCenter: positiveOf(header.DistanceSourceToPatient),
    SourceStartDateTime: header.AcquisitionDateTime ?? (date && time ? date + time : undefined),
    ...header,
  }
}

/** What is known of each channel or source series. A header's or the user's value wins over a modelled beam's. */
export function acquisitionsOf({ result: { report }, origin }: Context): Attributes[] {
  const { beams = [], geometry = {} } = report
  const { acquisitions = [] } = origin
  const distance = (value: unknown) => (typeof value === 'number' && value > 0 ? value : undefined)
  const distances = {
    DistanceSourceToDetector: distance(geometry.sourceToDetector),
    DistanceSourceToPatient: distance(geometry.sourceToAxis),
  }
  // Images are projected again with a beam and geometry that only stand in for the scanner's.
  const fromImages = (origin.sourceImages?.length ?? 0) > 0
  const keywords = [...CARRIED.exposure, ...CARRIED.nested]
  return range(Math.max(1, acquisitions.length, fromImages ? 0 : beams.length)).map((i) => {
    const modelled = fromImages ? {} : { ...distances, ...(beams[i] && beamAttributes(beams[i])) }
    const stated = acquisitions[i] ?? origin.attributes
    const known = { ...pick(inBothSpellings(modelled), keywords), ...pick(inBothSpellings(stated), keywords) }
    return { ...known, KVP: numberOf(known.KVP) }
  })
}
