import type { Mark } from '../../data/result/marks'
import type { Attributes, Origin } from '../../data/result/origin'
import type { Result } from '../../data/result/result'
import type { Rescale } from './pixels'

/** What all the series of one export share. */
export interface Context {
  readonly result: Result
  readonly origin: Origin
  /** When the export is made, as DICOM's date and time. */
  readonly now: { readonly date: string; readonly time: string }
  readonly deidentified: boolean
  /** What the series are called. Without it, each is called after its kind and unit. */
  readonly description?: string
  readonly marks: readonly Mark[]
  warn(sentence: string): void
}

/** What a CT series and a PET series do differently. */
export interface Modality {
  readonly classUid: string
  readonly attributes: Attributes
  /** `sources` are the source images nearest to the slice. */
  slice(values: Float32Array, index: number, sources: SourceImages): { rescale: Rescale; attributes: Attributes }
}

export type SourceImages = NonNullable<Origin['sourceImages']>

export const code = (value: string, scheme: string, meaning: string): Attributes => ({
  CodeValue: value,
  CodingSchemeDesignator: scheme,
  CodeMeaning: meaning,
})
