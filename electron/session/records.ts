import { InputError } from '../../core/errors'

/** Records by id, in the order they came. Each has a signal that aborts its work when it is stopped or removed. */
export class Records<Item extends { readonly id: string }> {
  private readonly entries = new Map<string, { item: Item; work: AbortController }>()

  constructor(
    private readonly noun: string,
    private readonly onChange: () => void,
  ) {}

  get all(): Item[] {
    return [...this.entries.values()].map(({ item }) => item)
  }

  get(id: string): Item {
    return this.entry(id).item
  }

  signal(id: string): AbortSignal {
    return this.entry(id).work.signal
  }

  put(item: Item): void {
    this.entries.get(item.id)?.work.abort()
    this.entries.set(item.id, { item, work: new AbortController() })
    this.onChange()
  }

  /** Work that was stopped may still report, and is ignored. */
  update(id: string, change: Partial<Item>): void {
    const entry = this.entries.get(id)
    if (!entry || entry.work.signal.aborted) return
    entry.item = { ...entry.item, ...change }
    this.onChange()
  }

  stop(id: string): void {
    this.entry(id).work.abort()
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
