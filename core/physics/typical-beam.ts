import { pixelAtAxis, type Geometry } from '../geometry/geometry'
import type { Beam } from './beam'
import { countsPhotons } from './beam-spectrum'

export interface ScannerKind {
  /** As in "a typical ...". */
  readonly name: string
  /** It scans patients, so a fall-off in its air scan is a bowtie and not the vignetting of a lens. */
  readonly shapesBeam: boolean
  readonly typical: Required<Pick<Beam, 'anodeAngle' | 'filters' | 'scintillator'>>
}

function kind(name: string, anodeAngle: number, filters: Record<string, number>, more = {}): ScannerKind {
  const layers = Object.entries(filters).map(([material, mm]) => ({ material, mm }))
  const scintillator = { material: 'CsI', mm: 0.6 }
  return { name, shapesBeam: false, typical: { anodeAngle, filters: layers, scintillator, ...more } }
}

/** 12 mm stands for the window, the flat filters and the bowtie's middle: a half-value layer of 8.7 mm at 120 kV. */
const CLINICAL = {
  ...kind('clinical CT', 7, { Al: 12 }, { scintillator: { material: 'Gd2O2S', mm: 1.3 } }),
  shapesBeam: true,
}
const CONE_BEAM = { ...kind('cone-beam CT', 12, { Al: 3, Cu: 0.1 }), shapesBeam: true }
const RADIOGRAPHY = kind('radiography unit', 12, { Al: 3 })
const MICRO = kind('micro-CT', 20, { Be: 0.2, Al: 0.5 })
const INDUSTRIAL = kind('industrial CT', 20, { Be: 1, Cu: 1 })
const MAMMOGRAPHY = {
  W: kind('mammography unit', 16, { Be: 1, Al: 0.7 }),
  Mo: kind('mammography unit', 16, { Be: 1, Mo: 0.03 }),
  Rh: kind('mammography unit', 16, { Be: 1, Rh: 0.025 }),
}

/** mm at the axis. No narrower field holds a part of a patient. */
const SMALLEST_CLINICAL_FIELD = 80

/** What a scanner most likely is, by its voltage, its detector and the width that it covers. */
export function scannerKind({ kVp = 120, anode = 'W' }: Beam, geometry: Geometry): ScannerKind {
  const { type, detector, columns } = geometry
  const isWide = columns * pixelAtAxis(geometry)[0] >= SMALLEST_CLINICAL_FIELD
  if (kVp > 150) return INDUSTRIAL
  if (kVp < 50) return isWide || type === 'tomosynthesis' ? MAMMOGRAPHY[anode] : MICRO
  if (type === 'tomosynthesis') return RADIOGRAPHY
  if (!isWide) return MICRO
  return type === 'cone' && detector === 'flat' ? CONE_BEAM : CLINICAL
}

/** A tube whose filters are not stated. An empty list states that there are none. */
export const lacksFilters = (beam: Beam | undefined): boolean =>
  beam?.kVp !== undefined && !beam.spectrum && !beam.filters

/** A beam with what it leaves out taken from a typical scanner of its kind. */
export function typicalBeam(beam: Beam, geometry: Geometry): Beam {
  const { anodeAngle, filters, scintillator } = scannerKind(beam, geometry).typical
  return {
    ...beam,
    anodeAngle: beam.anodeAngle ?? anodeAngle,
    filters: beam.filters ?? filters,
    ...(!beam.scintillator && !beam.response && !countsPhotons(beam) && { scintillator }),
  }
}
