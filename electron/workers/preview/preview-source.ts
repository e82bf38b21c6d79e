import type { Recipe } from '../../../core/data/job'
import { Device } from '../../../core/device/device'
import type { Extent } from '../../../core/engine/preview/forecast'
import { openPet } from '../../engine/open-pet'
import type { PreviewAnswer } from '../../shared/packet'
import type { DataQuestion, PreviewQuestion } from '../tasks/examine'
import type { OpenJob, Source } from '../tasks/open-job'
import { openEmission } from './emission'
import { openImages } from './images'
import { openProjections } from './projections'

/** A small part of a job, and what the whole would be. */
export interface Sample {
  readonly job: OpenJob
  readonly extent: Extent
  /** The part of its time that went to reading, which `extent` allows for by itself. */
  readonly reading?: { readonly seconds: number }
  readonly coarse: boolean
  /** The whole job can be done in slabs, from disk to disk. */
  readonly streams?: boolean
  /** The direction across which its result is shown. */
  readonly across: 'y' | 'z'
  /** Which slice of the result the preview is, of how many, and where that lies in the sample if not in its middle. */
  readonly place?: { readonly index: number; readonly count: number; readonly inSample?: number }
}

/** An open scan or series. */
export interface PreviewSource {
  picture(question: DataQuestion): Promise<PreviewAnswer>
  /** `cpu` is for work on the whole scan, which must not count as the sample's. */
  sample(question: PreviewQuestion & { readonly partner?: Source }, cpu: Device): Promise<Sample>
}

export async function openPreviewSource({
  listing,
  beams,
  ...source
}: Source & Pick<Recipe, 'beams'>): Promise<PreviewSource> {
  if (listing) return openImages(listing.entry, beams)
  const pet = await openPet(source.source)
  return pet ? openEmission(pet) : openProjections(source, beams)
}
