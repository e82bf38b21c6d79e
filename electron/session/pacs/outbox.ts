import { messageOf } from '../../../core/base/errors'
import { dropEntry, queueState, retryEntry, runQueue, sendState, type SendState } from '../../pacs'
import { readEntry } from '../../pacs/queue/entry'
import type { QueueView } from '../../shared/pacs-state'
import { settingsForRetry } from './destinations'

const LOOK_EVERY_MS = 500

/** Runs the send queue on disk, and mirrors it for the pages. */
export class Outbox {
  view: QueueView = { entries: [], damaged: [] }
  /** Confirmed entries leave the disk, with their patients' names, and are remembered until the session ends. */
  private readonly confirmed = new Map<string, SendState>()
  private runner?: { readonly stop: AbortController; readonly ended: Promise<void> }
  private timer?: NodeJS.Timeout
  private edits: Promise<unknown> = Promise.resolve()

  constructor(private readonly onChange: (view: QueueView) => void) {}

  /** Goes on with whatever an earlier session left unfinished. */
  start(): void {
    this.timer = setInterval(() => this.look(), LOOK_EVERY_MS).unref()
    this.look()
  }

  close(): void {
    clearInterval(this.timer)
    this.timer = undefined
    this.runner?.stop.abort()
  }

  retry(id: string, followAddress: boolean): Promise<void> {
    return this.edit(id, () => retryEntry(id, settingsForRetry(sendState(id).destination, followAddress)))
  }

  remove(id: string): Promise<void> {
    return this.edit(id, async () => (this.confirmed.delete(id) ? undefined : dropEntry(id)))
  }

  look(): void {
    const view = this.read()
    if (JSON.stringify(view) === JSON.stringify(this.view)) return
    this.view = view
    this.onChange(view)
  }

  private read(): QueueView {
    try {
      const { entries: queued, damaged } = queueState()
      // The receiving node shows and clears its own.
      const entries = queued.filter(({ owner }) => !owner)
      // The command line clears its own entries.
      for (const entry of entries.filter(({ id, state }) => state === 'sent' && readEntry(id)?.automatic)) {
        this.confirmed.set(entry.id, entry)
        dropEntry(entry.id).catch(() => undefined)
      }
      this.keepRunning()
      const all = [...this.confirmed.values(), ...entries.filter(({ id }) => !this.confirmed.has(id))]
      return { entries: all.sort((a, b) => b.created.localeCompare(a.created)), damaged }
    } catch (error) {
      return { entries: this.view.entries, damaged: [{ id: '', message: messageOf(error) }] }
    }
  }

  private keepRunning(): void {
    if (this.runner || !this.timer) return
    const stop = new AbortController()
    // It fails only if the queue's folder cannot be read, which `read` reports.
    const ended = runQueue({ signal: stop.signal, interval: LOOK_EVERY_MS })
      .catch(() => undefined)
      .then(() => void (this.runner = undefined))
    this.runner = { stop, ended }
  }

  /** An entry cannot be changed during an attempt, so that is broken off first. The next look starts the queue again. */
  private edit(id: string, change: () => Promise<void>): Promise<void> {
    const done = this.edits.then(async () => {
      if (queueState().entries.some((entry) => entry.id === id && entry.state === 'sending')) {
        this.runner?.stop.abort()
        await this.runner?.ended
      }
      await change()
      this.look()
    })
    this.edits = done.catch(() => undefined)
    return done
  }
}
