import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError } from '../../../core/base/errors'
import { seriesCount } from '../../../core/data/result/frames'
import type { Person } from '../../../core/data/result/person'
import type { SeriesLabel } from '../../../core/data/result/series-label'
import { dicomOf, writeSeries } from '../../engine/write-result'
import { enqueue, gatherInstances, needsPatient, type Destination } from '../../pacs'
import type { Filing } from '../../shared/pacs-state'
import { loadFiled } from '../../workspace/filed-result'
import { copyFilesOf, copyOriginals, type Originals } from '../../workspace/original-files'

interface Order {
  /** Where the result is kept. */
  readonly folder: string
  /** A new folder to encode in, which the caller removes. */
  readonly staging: string
  readonly destination: Destination
  readonly maps: readonly number[]
  readonly filing?: Filing
  readonly label?: SeriesLabel
  /** The scanner's files, to pass on in place of new ones. */
  readonly originals?: Originals
}

async function queueFolder(folder: string, destination: Destination): Promise<string> {
  const gathered = await gatherInstances(folder)
  if (gathered.damaged.length > 0) throw new InputError(`Nothing was sent. ${gathered.damaged[0]}.`)
  if (needsPatient(gathered)) throw new InputError('This result names no patient. Give a name and an ID.')
  return enqueue(gathered, destination, { automatic: true })
}

/** Encodes the chosen maps and puts them in the send queue. */
export async function queueResult({ folder, staging, destination, maps, filing, label, originals }: Order) {
  const { result, identity } = await loadFiled(folder, filing, label)
  if (maps.some((map) => map >= seriesCount(result.maps))) throw new InputError('The result has no such map.')
  async function encode() {
    // Every map is given its UIDs, so that they do not depend on which are chosen.
    const { series, warnings } = await dicomOf(result, { identity, label })
    await mkdir(staging, { recursive: true })
    for (const map of new Set(maps)) await writeSeries(join(staging, String(map)), series[map])
    return warnings
  }
  const warnings = originals ? await copyOriginals(originals, result, staging).then(() => []) : await encode()
  return { entryId: await queueFolder(staging, destination), warnings }
}

/** Puts a scanner's files in the send queue as they are. */
export async function queueFiles(
  order: Pick<Order, 'staging' | 'destination'> & { patient: Person; files: Originals },
) {
  await copyFilesOf(order.patient, order.files, order.staging)
  return { entryId: await queueFolder(order.staging, order.destination), warnings: [] as string[] }
}
