import type { Result } from '../../../core/data/result/result'
import type { Reformat } from '../../../core/data/review/reformat'
import { convertSeries } from '../../../core/engine/convert'
import { locatorsOf } from '../../../core/engine/reformat/locators'
import { reformat } from '../../../core/engine/reformat/reformat'
import { loadResult, studyOf } from '../../workspace/kept-result'
import { storeResult, type Place } from '../../workspace/store-result'
import type { Parent } from '../parent'
import { seriesAt, type Source } from './open-job'

/** A kept result, or a scanner's series. */
export type VolumeSource = { readonly folder: string } | Source

const REPORT_EVERY_MS = 200

export async function resultAt(from: VolumeSource): Promise<Result> {
  if (!('folder' in from)) return convertSeries(await seriesAt(from))
  const result = loadResult(from.folder)
  return { ...result, study: studyOf(result, from.folder) }
}

export async function reformatVolume(order: { from: VolumeSource; wanted: Reformat; place: Place }, parent: Parent) {
  const steps = reformat(await resultAt(order.from), order.wanted)
  let step = await steps.next()
  for (let due = 0; !step.done; step = await steps.next()) {
    if (performance.now() < due) continue
    await parent.send({ type: 'progress', progress: step.value })
    due = performance.now() + REPORT_EVERY_MS
  }
  return storeResult(step.value, order.place, (heldBytes) =>
    parent.send({ type: 'progress', progress: { done: 1, total: 1, cost: [], heldBytes } }),
  )
}

export const locateVolume = async (from: VolumeSource) => locatorsOf(await resultAt(from))
