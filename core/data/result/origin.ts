import type { SuvBasis } from './suv-basis'

/** A DICOM data set by keyword, as plain JSON: text, numbers, lists of them, and lists of data sets for sequences. */
export interface Attributes {
  readonly [keyword: string]: string | number | readonly (string | number | Attributes)[] | undefined
}

export interface SourceImage {
  readonly classUid: string
  readonly instanceUid: string
  /** The image's own position and timing, so that a result's slice names the images at its place. */
  readonly attributes?: Attributes
}

/** Where a series' images are not simply what the scanner measured. What does not apply is absent. */
export interface Marks {
  /** Some were compressed with loss. */
  readonly lossy?: boolean
  /** The header gives none, and 1 mm stands in. */
  readonly pixelSizeUnknown?: boolean
  readonly sliceSpacingUnknown?: boolean
  /** The volume's planes that lie between the scanner's slices, from 0 along its third axis. */
  readonly interpolatedSlices?: readonly number[]
  /** The slices were resampled within their planes, as for a gantry tilt. */
  readonly shifted?: boolean
  /** What the files of an earlier result say of the inputs of its SUV. */
  readonly suvEdits?: string
}

/** Whose data these are, and what they came from. A result keeps it, so that it joins the right study. */
export interface Origin {
  /** Patient, study, frame of reference and acquisition, by DICOM keyword. */
  readonly attributes: Attributes
  readonly sourceImages?: readonly SourceImage[]
  /** For each source series or channel: its KVP, exposure, focal spot, filter, collimation and table height. */
  readonly acquisitions?: readonly Attributes[]
  /** The data are of a simulated phantom. */
  readonly simulated?: boolean
  readonly marks?: Marks
  readonly suv?: SuvBasis
}

export const LOSSY = 'The scanner’s images were compressed with loss, so their values are not exact.'

export const isLossy = (origin?: Origin): boolean =>
  [origin?.attributes, ...(origin?.acquisitions ?? [])].some((header) => header?.LossyImageCompression === '01')
