import { radians } from '../../base/numbers'
import type { Volume, Placement } from '../../geometry/grid'
import type { Beam } from '../../physics/beam'
import { effectiveEnergy } from '../../physics/beam-spectrum'
import type { Attributes, Origin } from '../result/origin'
import type { Quantity, Unit } from '../result/result'
import type { Acquisition } from './acquisition'
import type { TimePlace } from './time-place'

/** A scanner's images as one evenly spaced volume. Its axes are the series' own: orthonormal and right-handed. */
export interface ImageSeries extends Volume {
  readonly name: string
  /** DICOM's code: CT, PT and so on. */
  readonly modality: string
  readonly unit: Unit
  /** Why the unit is unknown, or how it was inferred. */
  readonly unitNote?: string
  readonly quantity: Quantity
  readonly kVp?: number
  /** The energy of a monoenergetic series. */
  readonly keV?: number
  /** Present for CT. */
  readonly acquisition?: Acquisition
  /** Present if it is one of several that its series holds of the same place. */
  readonly time?: TimePlace
  /** For SUV: each PET slice's header, and its place along the third axis in voxels. */
  readonly petSlices?: readonly { readonly z: number; readonly header: Attributes }[]
  readonly origin: Origin
  /** Sentences on what was skipped, resampled or assumed. */
  readonly warnings: readonly string[]
}

/** Where the header gives no energy. Single-energy methods give the same HU for any. */
const NOMINAL_KEV = 70

/** keV: the series' own energy, or else its tube's effective one. */
export const energyOfImages = ({ keV }: Pick<ImageSeries, 'keV'>, tube?: Beam): number =>
  keV ?? (tube ? effectiveEnergy(tube) : NOMINAL_KEV)

/** A gantry tilts by at most 30°, so a plane that leans further was cut afterwards. */
const STEEPEST_TILT = Math.cos(radians(31))

/** Whether the beam ran in the plane of the slices. */
export const liesInBeamPlane = ({ axes }: Pick<Placement, 'axes'>): boolean => Math.abs(axes[2][2]) >= STEEPEST_TILT
