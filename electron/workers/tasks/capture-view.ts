import type { Capture } from '../../../core/data/review/capture'
import { captured } from '../../../core/engine/capture/capture'
import { loadResult } from '../../workspace/kept-result'
import { storeResult, type Place } from '../../workspace/store-result'
import type { Parent } from '../parent'
import { resultAt } from './derive-result'

interface Order {
  /** Of the result whose study it joins. */
  readonly folder: string
  /** Of each job that has a part in it, by its id. */
  readonly folders: Readonly<Record<string, string>>
  readonly capture: Capture
  readonly place: Place
}

export async function captureView({ folder, folders, capture, place }: Order, parent: Parent) {
  const source = await resultAt({ folder })
  const results = new Map(Object.entries(folders).map(([id, at]) => [id, at === folder ? source : loadResult(at)]))
  return storeResult(await captured(source, capture, results), place, (heldBytes) =>
    parent.send({ type: 'progress', progress: { done: 1, total: 1, cost: [], heldBytes } }),
  )
}
