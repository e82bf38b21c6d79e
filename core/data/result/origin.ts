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

/** Whose data these are, and what they came from. A result keeps it, so that it joins the right study. */
export interface Origin {
  /** Patient, study, frame of reference and acquisition, by DICOM keyword. */
  readonly attributes: Attributes
  readonly sourceImages?: readonly SourceImage[]
  /** For each source series or channel: its KVP, exposure, focal spot, filter, collimation and table height. */
  readonly acquisitions?: readonly Attributes[]
  /** The data are of a simulated phantom. */
  readonly simulated?: boolean
}
