import type { Format } from '../../../core/data/result/result'
import type { SeriesLabel } from '../../../core/data/result/series-label'
import { writeResult } from '../../engine/write-result'
import { checkDestination } from '../../files/whole-folder'
import type { Filing } from '../../shared/pacs-state'
import { loadFiled } from '../../workspace/filed-result'
import { copyOriginals, type Originals } from '../../workspace/original-files'

interface Order {
  /** Where the result is kept. */
  readonly folder: string
  readonly destination: string
  readonly format: Format
  readonly filing?: Filing
  readonly label?: SeriesLabel
  /** The scanner's files, to pass on in place of new ones. */
  readonly originals?: Originals
  readonly deidentify?: boolean
}

/** Returns the warnings that writing gave. */
export async function exportResult(order: Order): Promise<string[]> {
  const { folder, destination, format, filing, deidentify, label, originals } = order
  await checkDestination(destination)
  const { result, identity } = await loadFiled(folder, filing, label)
  return writeResult(result, destination, format, {
    deidentify,
    identity,
    label,
    copyOriginals: originals && ((into) => copyOriginals(originals, result, into)),
  })
}
