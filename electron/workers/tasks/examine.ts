import type { DeviceChoice, Recipe } from '../../../core/data/job'
import { openBackend } from '../../engine/open-backend'
import { loadUserMaterials } from '../../settings/user-materials'
import { explain } from '../explain'
import type { Parent } from '../parent'
import { openPreviewSource } from '../preview/preview-source'
import { Previews } from '../preview/previews'
import type { Source } from './open-job'

export interface DataQuestion {
  /** `index` counts views, detector rows or images. */
  readonly kind: 'projection' | 'sinogram' | 'image'
  readonly index: number
  readonly channel: number
}

/** Asked again with the same recipe, a preview goes on from where it was. Unasked, it does nothing. */
export interface PreviewQuestion {
  readonly kind: 'preview'
  readonly recipe: Recipe
  readonly device: DeviceChoice
  readonly fullDetail: boolean
  /** Of projections: a coarse coronal slice through the middle, to draw a range on. */
  readonly coronal?: boolean
  /** The method whose preview this one stands beside. It takes the same voxels, so that their noise compares. */
  readonly beside?: string
}

export type Question = (DataQuestion | PreviewQuestion) & { readonly partner?: Source }

/** Holds a scan open and answers questions about it, one at a time, until the process is ended. */
export async function examine(order: Source & Pick<Recipe, 'beams'>, parent: Parent): Promise<never> {
  loadUserMaterials()
  const previewSource = await openPreviewSource(order)
  const previews = new Previews(previewSource, (choice) => openBackend(choice, parent.openGpu))
  for (;;) {
    const message = await parent.next()
    if (message.type !== 'question') continue
    const { ticket, question } = message
    const answer = question.kind === 'preview' ? previews.advance(question) : previewSource.picture(question)
    await answer.then(
      (picture) => parent.send({ type: 'answer', ticket, picture }),
      (error: unknown) => parent.send({ type: 'answer', ticket, error: explain(error) }),
    )
  }
}
