import type { Format } from '../../../core/data/result/result'
import { writeResult } from '../../engine/write-result'
import { checkDestination } from '../../files/whole-folder'
import type { Filing } from '../../shared/pacs-state'
import { loadFiled } from '../../workspace/filed-result'

interface Order {
  /** Where the result is kept. */
  readonly folder: string
  readonly destination: string
  readonly format: Format
  readonly filing?: Filing
  readonly deidentify?: boolean
}

/** Returns the warnings that writing gave. */
export async function exportResult({ folder, destination, format, filing, deidentify }: Order): Promise<string[]> {
  await checkDestination(destination)
  const { result, identity } = await loadFiled(folder, filing)
  return writeResult(result, destination, format, { deidentify, identity })
}
