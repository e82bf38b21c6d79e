import { existsSync, rmSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { InputError, messageOf } from '../../../core/base/errors'
import { whileClaimed } from '../../files/claim'
import { outlastLock, tidyAway } from '../../files/locks'
import type { Destination } from '../destination'
import { openPacs, type OpenOptions } from '../open-pacs'
import { LONGEST_PAUSE, PacsError, type Abortable } from '../pacs'
import { copyPath, entryFolder, noSuchEntry, readEntry, writeEntry, type Entry } from './entry'
import { canGoOn, queueState, sendState, type SendState } from './state'

export interface SendOptions extends OpenOptions, Abortable {
  readonly onProgress?: (progress: { done: number; total: number }) => void
}

/** Statuses reach the disk this often, in milliseconds. After a kill the last few images go again, under the same UIDs. */
const SAVE_INTERVAL = 200
const LONGEST_WAIT = 300_000
/** `sendNow` gives up when nothing was stored for this long. */
const PATIENCE = 3000

const backOff = (failures: number): number => Math.min(500 * 2 ** failures, LONGEST_WAIT)

async function attempt(id: string, entry: Entry, options: SendOptions): Promise<void> {
  const { instances } = entry
  const waiting = instances.flatMap((instance, index) =>
    instance.state === 'waiting' ? [{ ...instance, index, path: copyPath(id, index) }] : [],
  )
  let done = instances.filter(({ state }) => state === 'sent').length
  let [savedAt, pause] = [0, 0]
  entry.fault = undefined
  entry.failures++
  try {
    const pacs = await openPacs(entry.destination, options)
    await pacs.store(waiting, {
      signal: options.signal,
      onStatus(at, { state, message }) {
        Object.assign(instances[waiting[at].index], { state, message })
        if (state === 'sent') [done, entry.failures] = [done + 1, 0]
        if (Date.now() - savedAt > SAVE_INTERVAL) {
          writeEntry(id, entry)
          savedAt = Date.now()
        }
        options.onProgress?.({ done, total: instances.length })
      },
    })
  } catch (error) {
    options.signal?.throwIfAborted()
    entry.fault = { message: messageOf(error), permanent: !(error instanceof PacsError && error.transient) }
    if (error instanceof PacsError) pause = error.pause
  } finally {
    entry.nextAttempt = Date.now() + Math.max(backOff(entry.failures), pause)
    writeEntry(id, entry)
    instances.forEach(({ state }, index) => state === 'sent' && tidyAway(copyPath(id, index)))
  }
}

async function alone(id: string, work: () => Promise<void> | void): Promise<void> {
  if (!existsSync(entryFolder(id))) throw noSuchEntry(id)
  if (!(await whileClaimed(entryFolder(id), work)))
    throw new InputError(`Entry ${id} is being sent right now. Wait until that ends.`)
}

function reopen(id: string, destination?: Destination): Entry {
  const entry = readEntry(id)
  if (!entry) throw noSuchEntry(id)
  // What one PACS confirmed says nothing of another, and those copies are gone.
  if (
    destination &&
    destination.url !== entry.destination.url &&
    entry.instances.some(({ state }) => state === 'sent')
  ) {
    throw new InputError(
      `Some of these images are already on ${entry.destination.url}. To use another address, send the originals again.`,
    )
  }
  const instances = entry.instances.map((one) =>
    one.state === 'sent' ? one : { ...one, state: 'waiting' as const, message: undefined },
  )
  return {
    ...entry,
    destination: destination ?? entry.destination,
    instances,
    fault: undefined,
    failures: 0,
    nextAttempt: 0,
  }
}

/** Hands a refused, paused or waiting entry to `runQueue` at once, perhaps with corrected settings. */
export const retryEntry = (id: string, destination?: Destination): Promise<void> =>
  alone(id, () => writeEntry(id, { ...reopen(id, destination), automatic: true }))

/** Sends all that is not yet confirmed, with a few quick retries. */
export async function sendNow(id: string, options: SendOptions = {}, destination?: Destination): Promise<SendState> {
  await alone(id, async () => {
    const entry = reopen(id, destination)
    for (let since = Date.now(); canGoOn(entry);) {
      await attempt(id, entry, options)
      if (entry.failures === 0) since = Date.now()
      if (!canGoOn(entry) || Date.now() - since > PATIENCE || entry.failures > 2) break
      if (entry.nextAttempt - Date.now() > backOff(entry.failures)) break
      await sleep(backOff(entry.failures), undefined, { signal: options.signal })
    }
  })
  return sendState(id)
}

/** Deletes the entry and its copies. What the PACS has stored stays there. */
export const dropEntry = (id: string): Promise<void> =>
  alone(id, () => outlastLock(() => rmSync(entryFolder(id), { recursive: true, force: true })))

interface QueueOptions extends OpenOptions, Pick<Entry, 'owner'> {
  readonly signal: AbortSignal
  readonly interval?: number
}

/** Sends an owner's automatic entries as they fall due, until the signal aborts. One slow PACS does not hold up another. */
export async function runQueue(options: QueueOptions): Promise<void> {
  const { signal, interval = 1000 } = options
  const busy = new Map<string, Promise<unknown>>()
  while (!signal.aborted) {
    for (const { id, state, nextAttempt, destination, owner } of queueState().entries) {
      if (owner !== options.owner) continue
      const wait = nextAttempt - Date.now()
      // A wait longer than any pause means that the clock was put back.
      if (state !== 'waiting' || (wait > 0 && wait <= LONGEST_PAUSE) || busy.has(destination.url)) continue
      const work = whileClaimed(entryFolder(id), async () => {
        const entry = readEntry(id)
        if (entry?.automatic && canGoOn(entry)) await attempt(id, entry, options)
      })
      // It rejects on an abort, a dropped entry or a failing disk; what is left then stays waiting.
      busy.set(
        destination.url,
        work.catch(() => sleep(interval)).finally(() => busy.delete(destination.url)),
      )
    }
    await sleep(interval, undefined, { signal }).catch(() => undefined)
  }
  await Promise.all(busy.values())
}
