import { InputError } from '../../core/base/errors'

/** Told of every change. It gives the session's new revision. */
export type OnChange = () => number

/** Records by id, in the order they came. Each has a signal that aborts its work when it is stopped or removed. */
export class Records<Item extends { readonly id: string }> {
  private readonly entries = new Map<string, { item: Item; work: AbortController; revision: number }>()

  constructor(
    private readonly noun: string,
    private readonly onChange: OnChange,
    private readonly save?: (item: Item) => void,
  ) {}

  get all(): Item[] {
    return [...this.entries.values()].map(({ item }) => item)
  }

  /** All of them, with only the id of those that are as they were at `revision`. */
  since(revision: number): (Item | string)[] {
    return [...this.entries].map(([id, entry]) => (entry.revision > revision ? entry.item : id))
  }

  get(id: string): Item {
    return this.entry(id).item
  }

  signal(id: string): AbortSignal {
    return this.entry(id).work.signal
  }

  /** Lists a record that is on disk already. */
  restore(item: Item): void {
    this.entries.get(item.id)?.work.abort()
    this.entries.set(item.id, { item, work: new AbortController(), revision: this.onChange() })
  }

  put(item: Item): void {
    this.restore(item)
    this.save?.(item)
  }

  /** Work that was stopped may still report, and is ignored. */
  update(id: string, change: Partial<Item>): void {
    const entry = this.entries.get(id)
    if (!entry || entry.work.signal.aborted) return
    entry.item = { ...entry.item, ...change }
    entry.revision = this.onChange()
    this.save?.(entry.item)
  }

  stop(id: string): void {
    this.entry(id).work.abort()
  }

  stopAll(): void {
    for (const { work } of this.entries.values()) work.abort()
  }

  remove(id: string): void {
    this.stop(id)
    this.entries.delete(id)
    this.onChange()
  }

  private entry(id: string) {
    const entry = this.entries.get(id)
    if (!entry) throw new InputError(`That ${this.noun} is no longer open.`)
    return entry
  }
}

let latest = 0

/** The time, but never the same twice, so that it also orders records. */
export const moment = (): number => (latest = Math.max(Date.now(), latest + 1))
