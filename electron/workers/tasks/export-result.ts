import type { Format } from '../../../core/result/result'
import { checkDestination } from '../../engine/whole-folder'
import { writeResult } from '../../engine/write-result'
import { loadFiled } from '../../workspace/filed-result'
import type { Filing } from '../../session/pacs/state'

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
