import type { Settings } from '../../base/settings'
import type { AnyVolume } from '../../device/voxels'
import type { Grid } from '../../geometry/grid'
import type { Vec3 } from '../../geometry/vector'
import type { Beam } from '../../physics/beam'
import type { Part, UnitChoice } from '../job'
import type { CaptureContent } from '../review/capture'
import type { EnergyWeights } from './energies'
import type { Timing } from './frames'
import type { Origin } from './origin'
import type { ScatterReport } from './scatter'
import type { AsSuv } from './suv-basis'

/** A map is never stored in 1/px: that is how 1/mm is shown while the pixel size is unknown. Nor is it in SUL, lean-mass SUV. */
export type Unit =
  'HU' | '1/mm' | '1/px' | 'mm' | 'mg/ml' | 'g/ml' | 'fraction' | 'relative' | 'none' | 'Bq/ml' | 'SUV' | 'SUL'

/** What a map measures. It decides the unit and, in DICOM, the labels. */
export type Quantity =
  /** `keV` is set where a single-energy method corrects the image to one energy, and `effect` where it is one part only. */
  | { readonly kind: 'attenuation'; readonly keV?: number; readonly effect?: string }
  | { readonly kind: 'monoenergetic'; readonly keV: number }
  | { readonly kind: 'non-contrast'; readonly keV: number; readonly removed: readonly string[] }
  | { readonly kind: 'concentration' | 'fraction'; readonly material: string }
  /** The predicted width of a thin wire's image. */
  | { readonly kind: 'resolution' }
  /** Colour pictures, which measure nothing. `legend` gives their scales. */
  | { readonly kind: 'capture'; readonly content: CaptureContent; readonly legend?: string }
  | { readonly kind: 'density' | 'z-effective' | 'electron-density' | 'activity' }

/** It has a place on the Hounsfield scale, which one effect's part of the attenuation has not. */
export const isWholeAttenuation = (quantity: Quantity): boolean =>
  quantity.kind === 'attenuation'
    ? quantity.effect === undefined
    : ['monoenergetic', 'non-contrast'].includes(quantity.kind)

export const SLAB_MODES = ['mean', 'mip', 'minip'] as const

export type SlabMode = (typeof SLAB_MODES)[number]

/** Slices that each combine a slab of another volume, so that their thickness need not be their spacing. */
export interface ThickSlices {
  readonly thickness: number
  readonly mode: SlabMode
}

/** `position` is the patient's z at the scanner's centre. */
type Bed = Timing & { readonly position: number }

export interface ResultMap extends AnyVolume {
  /** The file's name without its ending: `image`, `vmi-70`, `iodine`. */
  readonly name: string
  readonly quantity: Quantity
  readonly unit: Unit
  /** On the maps of a basis, from which the viewer makes an image at any energy. */
  readonly energyWeights?: EnergyWeights
  readonly slab?: ThickSlices
  /** On activity in another unit, where all that SUV needs is known. */
  readonly asSuv?: AsSuv
  /** On every map of a dynamic result. */
  readonly frame?: Timing
  /** On a map that was joined from several bed positions. */
  readonly beds?: readonly Bed[]
}

/** What a correction did: a sentence, and the numbers that it found. */
export interface CorrectionRecord {
  readonly summary: string
  readonly [finding: string]: unknown
}

/** A frame or a bed, with the settings that were chosen for it. */
export interface PartReport extends Timing {
  readonly settings: Settings
  readonly corrections: Readonly<Record<string, CorrectionRecord>>
}

/** `report.json`, less what the writer adds: its format version and the maps' paths. */
export interface Report {
  readonly method: string
  readonly device: 'cpu' | 'gpu'
  readonly input: string
  /** Every value used, so that the report serves as a protocol. */
  readonly settings: Settings
  /** The grid's, where the user gave it. */
  readonly centre?: Vec3
  /** As in the scan file, with estimated values filled in. Absent where there were no projections. */
  readonly geometry?: Readonly<Record<string, unknown>>
  /** What the path of the source was taken to be. */
  readonly trajectory?: string
  /** By the name of its setting, each correction that was tried. */
  readonly corrections?: Readonly<Record<string, CorrectionRecord>>
  /** The beam of each channel, where all are known. */
  readonly beams?: readonly Beam[]
  /** Water in the scan's beam, in 1/mm. It is no setting unless the user gave it: another scan has its own. */
  readonly waterMu?: number
  /** The table that `decompose` was given: what 1 g/ml of each material reads in each image. */
  readonly basis?: { readonly materials: readonly string[]; readonly readings: readonly (readonly number[])[] }
  /** Of PET: each time frame, or the one time range that was asked for. */
  readonly frames?: readonly (Timing & Partial<PartReport>)[]
  readonly beds?: readonly (Bed & PartReport)[]
  /** Where PET scatter was estimated. Of several frames or beds, it is the first that was made. */
  readonly scatter?: ScatterReport
  /** Present if any of the input was compressed with loss. */
  readonly lossy?: true
  readonly cost: readonly number[]
  readonly seconds: number
  /** The share of the job that a checkpoint held, if it was interrupted. */
  readonly resumedAt?: number
  readonly warnings: readonly string[]
}

/** How an image is put on the Hounsfield scale. */
export interface Scale {
  readonly units?: UnitChoice
  readonly settings: {
    readonly calibrate?: boolean
    readonly waterRegion?: readonly number[]
    readonly airRegion?: readonly number[]
    readonly waterMu?: number
  }
  /** Water's attenuation by the file or the spectrum. */
  readonly waterMu?: number
}

/** Where a part lies in its job's result, and what is left to judge from all of the slices. */
export interface PartFacts extends Part {
  readonly whole: Grid
  readonly first: number
  /** Present for raw data. */
  readonly scale?: Scale
  /** What a method measured in each slice of a scanner's images. */
  readonly findings?: readonly number[]
  /** The job's limit, where that decides its values, by the size of its slabs. */
  readonly memoryMiB?: number
}

export interface Result {
  /** The first is the one to show. */
  readonly maps: readonly ResultMap[]
  readonly report: Report
  /** A sentence on how the maps were made, for file headers and the screen. */
  readonly derivation: string
  readonly origin?: Origin
  /** Results that have the same start one study and frame together, where their origin names none. `moment` is in ms. */
  readonly study?: { readonly seed: string; readonly moment: number }
  /** Present where the maps hold only some of the slices. The origin is still that of the whole. */
  readonly part?: PartFacts
}

export type PartResult = Result & { readonly part: PartFacts }

export const FORMATS = ['dicom', 'nii', 'nrrd', 'tiff', 'npy'] as const

export type Format = (typeof FORMATS)[number]
