import type { ArrayId, Backend } from '../../device/backend'
import { transfers, type LastingStore, type Store } from '../../device/paging/store'
import { Digest } from './digest'

const FORMAT = 'sinoptic-checkpoint/1'

/** Values in a file of a store. */
export interface Run {
  readonly name: string
  readonly offset: number
  readonly count: number
  readonly checksum: string
}

/** A job as it was after one of its steps. */
export interface Checkpoint {
  /** The recipe, the device and the version. */
  readonly key: string
  readonly steps: number
  readonly seconds: number
  /** Of every call so far, with all data that were written to the device. */
  readonly fingerprint: string
  /** What the device answered. */
  readonly answers: readonly Run[]
  /** The finished parts of a result that is too large for memory. */
  readonly results: readonly Run[]
  /** The live arrays, from the oldest. */
  readonly arrays: readonly Run[]
}

export function writeRun(store: Store, name: string, offset: number, values: Float32Array): Run {
  store.write(name, offset, values)
  const digest = new Digest()
  for (const { first, count } of transfers(values.length)) digest.add(values.subarray(first, first + count))
  return { name, offset, count: values.length, checksum: digest.text }
}

/** Writes a device's array as a file of its own. */
export async function saveArray(
  store: Store,
  name: string,
  backend: Backend,
  id: ArrayId,
  length: number,
): Promise<Run> {
  const digest = new Digest()
  try {
    for (const { first, count } of transfers(length)) {
      const values = await backend.read(id, first, count)
      digest.add(values)
      store.write(name, first, values)
    }
  } catch (error) {
    store.remove(name)
    throw error
  }
  return { name, offset: 0, count: length, checksum: digest.text }
}

function isIntact(store: Store, { name, offset, count, checksum }: Run): boolean {
  const digest = new Digest()
  for (const run of transfers(count)) digest.add(store.read(name, offset + run.first, run.count))
  return digest.text === checksum
}

const runsOf = ({ answers, results, arrays }: Checkpoint): Run[] => [...answers, ...results, ...arrays]

export function saveCheckpoint(store: LastingStore, checkpoint: Checkpoint): void {
  const note = { format: FORMAT, checkpoint, checksum: new Digest().add(checkpoint).text }
  store.commit(JSON.stringify(note), [...new Set(runsOf(checkpoint).map(({ name }) => name))])
}

/** The store's checkpoint if it has one, or why that cannot be used. */
export function loadCheckpoint(store: LastingStore, key: string): Checkpoint | 'other' | 'damaged' | undefined {
  try {
    const note = store.note()
    if (note === undefined) return undefined
    const { format, checkpoint, checksum } = JSON.parse(note)
    if (format !== FORMAT) return 'other'
    if (new Digest().add(checkpoint).text !== checksum) return 'damaged'
    if (checkpoint.key !== key) return 'other'
    return runsOf(checkpoint).every((run) => isIntact(store, run)) ? checkpoint : 'damaged'
  } catch {
    return 'damaged'
  }
}
