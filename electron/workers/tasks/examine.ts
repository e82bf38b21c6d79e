import type { Axes } from '../../../core/geometry/grid'
import type { DeviceChoice, LiveSlice, Recipe } from '../../../core/job'
import type { Forecast } from '../../../core/preview/forecast'
import type { Unit } from '../../../core/result/result'
import { openBackend } from '../../engine/open-backend'
import { loadUserMaterials } from '../../settings/user-materials'
import { explain } from '../explain'
import type { Parent } from '../parent'
import { Previews } from '../preview/previews'
import { openSpecimen } from '../preview/specimen'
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
}

export type Question = (DataQuestion | PreviewQuestion) & { readonly partner?: Source }

export interface Picture {
  readonly slice?: LiveSlice
  readonly unit?: Unit
  readonly axes?: Axes
  /** Of a projection, in degrees. */
  readonly angle?: number
  /** Of a preview: how far it has come, from 0 to 1. */
  readonly share?: number
  /** It is unfinished, but already a whole image. */
  readonly settled?: boolean
  /** Its voxels are larger than the result's will be. */
  readonly coarse?: boolean
  readonly forecast?: Forecast & { readonly doubt?: string }
  readonly warnings?: readonly string[]
}

/** Holds a scan open and answers questions about it, one at a time, until the process is ended. */
export async function examine(order: Source & Pick<Recipe, 'beams'>, parent: Parent): Promise<never> {
  loadUserMaterials()
  const specimen = await openSpecimen(order)
  const previews = new Previews(specimen, (choice) => openBackend(choice, parent.openGpu))
  for (;;) {
    const message = await parent.next()
    if (message.type !== 'question') continue
    const { ticket, question } = message
    const answer = question.kind === 'preview' ? previews.advance(question) : specimen.picture(question)
    await answer.then(
      (picture) => parent.send({ type: 'answer', ticket, picture }),
      (error: unknown) => parent.send({ type: 'answer', ticket, error: explain(error) }),
    )
  }
}
