import { createHash } from 'node:crypto'
import { sampledViews } from '../../core/data/scan/sample'
import { piecesOf } from '../../core/device/voxels'
import type { Reconstruction } from '../engine/open-reconstruction'

export const fingerprint = (...facts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 24)

/** Tells one scan from another by its data, since paths differ between computers and names repeat. */
export async function dataFingerprint({ input }: Reconstruction): Promise<string> {
  const hash = createHash('sha256')
  if ('series' in input) for (const piece of piecesOf(input.series.values)) hash.update(piece)
  else if ('scan' in input) {
    for (const channel of input.scan.channels)
      for (const view of sampledViews(channel)) hash.update(await channel.lineIntegrals(view))
  } else {
    // A list of events takes too long to read for this.
    const { prompts, scanner } = input.pet
    if (prompts && !prompts.listMode) hash.update(prompts.read(scanner))
  }
  return hash.digest('hex')
}
