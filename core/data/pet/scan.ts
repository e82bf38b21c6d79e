import type { Volume } from '../../geometry/grid'
import type { Scanner } from '../../geometry/pet/scanner'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import type { Vec3 } from '../../geometry/vector'
import type { Origin } from '../result/origin'
import type { Acquisition } from './acquisition'
import type { Reader, Sinogram, TimeBinReader } from './sinogram'

export type AttenuationSource =
  /** In 1/mm at 511 keV, placed in the patient. */
  | { readonly kind: 'map' | 'ct'; readonly volume: Volume }
  | { readonly kind: 'transmission'; readonly blank: Sinogram; readonly transmission: Sinogram }

/** A PET scan whose sinograms are still on disk. Their shapes are known to agree. */
export interface PetScan {
  readonly name: string
  /** The binning that it is reconstructed on. */
  readonly scanner: Scanner
  readonly acquisition: Acquisition
  /** Absent from a transmission scan that stands alone. */
  readonly prompts?: Sinogram
  /** 1 / normalisation */
  readonly efficiency?: Reader
  /** The efficiency includes the attenuation, as STIR's multiplicative factors do. */
  readonly efficiencyAttenuates?: boolean
  /** Expected counts to add up: randoms, scatter, or both in one. */
  readonly background: readonly {
    readonly label: string
    readonly read: Reader
    readonly timeBin?: TimeBinReader
    /** The file that `read` gives, which may have time frames. */
    readonly source?: Sinogram
  }[]
  /** Where the prompts have `timeBin` or timed `events`, and all three figures are known. */
  readonly timeOfFlight?: TimeOfFlight
  readonly delayeds?: Reader
  /** Their file, unless they are the prompts' own. */
  readonly delayedsSource?: Sinogram
  /** The scan file has "scatter": "estimate". */
  readonly asksForScatter?: boolean
  readonly attenuation?: AttenuationSource
  /** The path of its CT, where that is DICOM. */
  readonly ctSeries?: string
  /** The patient position of the scanner's centre. */
  readonly isocentre: Vec3
  /** Every bed position, where there are several. The scan's other members are then those of the middle one. */
  readonly beds?: readonly PetScan[]
  readonly origin: Origin
  readonly warnings: readonly string[]
}

/** Whether randoms and scatter are corrected. A background of any other label holds both. */
export const backgroundHolds = ({ background, delayeds, acquisition: { applied = [] } }: PetScan) => ({
  randoms: applied.includes('randoms') || delayeds !== undefined || background.some(({ label }) => label !== 'scatter'),
  scatter: applied.includes('scatter') || background.some(({ label }) => label !== 'randoms'),
})

/** Likewise for the factors. */
export const factorsHold = ({
  efficiency,
  efficiencyAttenuates,
  attenuation,
  acquisition: { applied = [] },
}: PetScan) => ({
  attenuation: Boolean(attenuation ?? efficiencyAttenuates) || applied.includes('attenuation'),
  'detector efficiency': efficiency !== undefined || applied.includes('normalisation'),
})

export const canEstimateScatter = (scan: PetScan): boolean =>
  scan.attenuation !== undefined && !backgroundHolds(scan).scatter
