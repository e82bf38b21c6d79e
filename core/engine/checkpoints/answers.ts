import { sum } from '../../base/numbers'
import type { Store } from '../../device/paging/store'
import { writeRun, type Run } from './checkpoint'

const FILE = 'answers'
/** Values held in memory, so that most short jobs never touch the disk. */
const MAX_HELD = 2 ** 21

/** The job does not make the calls that it made before. */
export class Diverged extends Error {}

/** What a device answered, in order. Each answer follows a word of the job's fingerprint when it asked. */
export class Answers {
  private readonly runs: Run[]
  private stored: number
  private held: Float32Array[] = []
  private heldCount = 0
  private next = 0

  constructor(
    private readonly store: Store,
    earlier: readonly Run[] = [],
  ) {
    this.runs = [...earlier]
    this.stored = sum(earlier.map(({ count }) => count))
  }

  get bytes(): number {
    return 4 * (this.stored + this.heldCount)
  }

  add(mark: number, values: Float32Array): void {
    const entry = new Float32Array(1 + values.length)
    new Int32Array(entry.buffer)[0] = mark
    entry.set(values, 1)
    this.held.push(entry)
    this.heldCount += entry.length
    if (this.heldCount > MAX_HELD) this.flush()
  }

  /** The next of the earlier answers. */
  take(mark: number, count: number): Float32Array {
    if (this.next + 1 + count > this.stored) throw new Diverged()
    const entry = this.store.read(FILE, this.next, 1 + count)
    if (new Int32Array(entry.buffer)[0] !== mark) throw new Diverged()
    this.next += entry.length
    return entry.slice(1)
  }

  flush(): Run[] {
    const joined = new Float32Array(this.heldCount)
    this.held.reduce((at, entry) => (joined.set(entry, at), at + entry.length), 0)
    if (joined.length > 0) this.runs.push(writeRun(this.store, FILE, this.stored, joined))
    this.stored += joined.length
    this.held = []
    this.heldCount = 0
    return [...this.runs]
  }
}
