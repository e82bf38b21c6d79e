import type { Attributes } from '../../../core/result/origin'
import type { Format } from '../../../core/result/result'
import { checkDestination, writeResult } from '../../engine/write-result'
import { loadResult } from '../../session/kept-result'

interface Order {
  /** Where the result is kept. */
  readonly folder: string
  readonly destination: string
  readonly format: Format
  /** They replace those of the result's origin. */
  readonly attributes: Attributes
}

/** Returns the warnings that writing gave. */
export async function exportResult({ folder, destination, format, attributes }: Order): Promise<string[]> {
  await checkDestination(destination)
  const result = await loadResult(folder)
  const origin = { ...result.origin, attributes: { ...result.origin?.attributes, ...attributes } }
  return writeResult({ ...result, origin }, destination, format)
}
