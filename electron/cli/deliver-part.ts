import type { PartResult } from '../../core/data/result/result'
import { fittedDescription } from '../../core/data/result/series-label'
import { partAlone } from '../../core/engine/parts/join'
import { dataFingerprint } from '../cluster/fingerprint'
import { keepPart } from '../cluster/stored-part'
import type { Reconstruction } from '../engine/open-reconstruction'
import { deliver, type OutputOptions } from './output-options'

/** Its name says that it is a part, in case it should reach a PACS. */
export async function deliverPart(
  result: PartResult,
  opened: Reconstruction,
  task: string,
  options: OutputOptions,
): Promise<void> {
  const { seriesDescription, seriesNumber } = options
  const data = await dataFingerprint(opened)
  const which = `part ${result.part.index} of ${result.part.count}`
  return deliver(
    partAlone(result),
    fittedDescription(task, which),
    { ...options, seriesDescription: seriesDescription && fittedDescription(seriesDescription, which) },
    (folder) => keepPart(result, data, { task, seriesDescription, seriesNumber }, folder),
  )
}
