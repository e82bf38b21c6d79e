import { defined } from '../../base/records'
import type { PatientPosition } from '../../geometry/patient-position'

export type Correction =
  | 'normalisation'
  | 'attenuation'
  | 'randoms'
  | 'scatter'
  | 'dead time'
  | 'decay'
  | 'frame length'
  | 'branching'
  | 'calibration'

/** What is known of the tracer, the timing and the patient. Times are seconds; moments are on the scanner's clock. */
export interface Acquisition {
  readonly nuclide?: string
  readonly halfLife?: number
  /** The share of decays that give a positron. */
  readonly branching?: number
  readonly scanStart?: number
  /** From the start of the scan to that of this frame. */
  readonly frameStart?: number
  readonly duration?: number
  readonly injection?: number
  /** MBq at the injection. */
  readonly dose?: number
  /** kg */
  readonly weight?: number
  readonly position?: PatientPosition
  readonly patientId?: string
  readonly patientName?: string
  /** The couch's horizontal position in mm, from any zero. */
  readonly bedPosition?: number
  /** The corrections that the counts have had already. */
  readonly applied?: readonly Correction[]
  /** Bq/ml of a pure positron emitter that give one true count a second for each mm of a line. */
  readonly calibration?: number
  /** The lowest and the highest keV that are counted. */
  readonly energyWindow?: readonly [number, number]
  /** The FWHM at 511 keV, as a fraction. */
  readonly energyResolution?: number
}

/** From the Decay Data Evaluation Project's and the NNDC's tables. */
const NUCLIDES = [
  { nuclide: 'F-18', element: 'fluorine', halfLife: 6586.2, branching: 0.9686 },
  { nuclide: 'C-11', element: 'carbon', halfLife: 1221.7, branching: 0.9975 },
  { nuclide: 'N-13', element: 'nitrogen', halfLife: 598, branching: 0.9982 },
  { nuclide: 'O-15', element: 'oxygen', halfLife: 122.3, branching: 0.9989 },
  { nuclide: 'Na-22', element: 'sodium', halfLife: 8.214e7, branching: 0.9036 },
  { nuclide: 'Cu-64', element: 'copper', halfLife: 45721, branching: 0.1752 },
  { nuclide: 'Ga-68', element: 'gallium', halfLife: 4069.8, branching: 0.8888 },
  { nuclide: 'Ge-68', element: 'germanium', halfLife: 2.341e7, branching: 0.8888 },
  { nuclide: 'Rb-82', element: 'rubidium', halfLife: 75.9, branching: 0.954 },
  { nuclide: 'Zr-89', element: 'zirconium', halfLife: 282312, branching: 0.228 },
  { nuclide: 'Y-90', element: 'yttrium', halfLife: 230550, branching: 3.26e-5 },
  { nuclide: 'I-124', element: 'iodine', halfLife: 360806, branching: 0.227 },
]

export const NUCLIDE_NAMES = NUCLIDES.map(({ nuclide }) => nuclide)

/** By any usual spelling: F-18, 18F, ^18^Fluorine. */
export function nuclideCalled(
  name = '',
): Required<Pick<Acquisition, 'nuclide' | 'halfLife' | 'branching'>> | undefined {
  const [letters, mass] = [name.toLowerCase().replaceAll(/[^a-z]/g, ''), name.replaceAll(/\D/g, '')]
  const known = NUCLIDES.find(
    ({ nuclide, element }) =>
      nuclide.toLowerCase() === `${letters}-${mass}` || (element === letters && nuclide.endsWith(`-${mass}`)),
  )
  return known && { nuclide: known.nuclide, halfLife: known.halfLife, branching: known.branching }
}

/** Later ones win, where they have a value. */
export const merged = (...sources: readonly (Acquisition | undefined)[]): Acquisition =>
  Object.assign({}, ...sources.map((source) => defined(source ?? {})))

/** Activity at the start of the scan over its mean during the frame. */
export function decayFactor({ halfLife, frameStart = 0, duration }: Acquisition): number | undefined {
  if (!halfLife || !duration) return undefined
  const rate = Math.LN2 / halfLife
  return (Math.exp(rate * frameStart) * rate * duration) / -Math.expm1(-rate * duration)
}
