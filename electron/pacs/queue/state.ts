import { messageOf } from '../../../core/base/errors'
import { liveClaims } from '../../files/claim'
import type { Destination } from '../destination'
import type { Patient } from '../pacs'
import { entryFolder, entryIds, noSuchEntry, readEntry, type Entry } from './entry'

/** Plain JSON, for a screen to poll. */
export interface SendState {
  readonly id: string
  /** `waiting` goes on by itself; `paused` and `refused` wait for the user. */
  readonly state: 'waiting' | 'sending' | 'paused' | 'refused' | 'sent'
  readonly created: string
  readonly owner?: Entry['owner']
  readonly destination: Destination
  readonly patients: readonly Patient[]
  readonly series?: readonly string[]
  readonly total: number
  readonly sent: number
  /** Attempts in a row in which nothing was stored. */
  readonly failures: number
  /** Milliseconds since 1970. */
  readonly nextAttempt: number
  /** Failures and warnings, each once. */
  readonly messages: readonly string[]
}

export const canGoOn = ({ fault, instances }: Entry): boolean =>
  !fault?.permanent && instances.some(({ state }) => state === 'waiting')

function summarise(id: string, entry: Entry): SendState {
  const { created, destination, patients, instances, nextAttempt, fault, automatic, failures } = entry
  const [total, sent] = [instances.length, instances.filter(({ state }) => state === 'sent').length]
  const messages = [...new Set([fault, ...instances].flatMap((one) => one?.message ?? []))]
  const unfinished = liveClaims(entryFolder(id)).length > 0 ? 'sending' : automatic ? 'waiting' : 'paused'
  const state = sent === total ? 'sent' : canGoOn(entry) ? unfinished : 'refused'
  return {
    id,
    state,
    created,
    owner: entry.owner,
    destination,
    patients,
    series: entry.series,
    total,
    sent,
    failures,
    nextAttempt,
    messages,
  }
}

export function sendState(id: string): SendState {
  const entry = readEntry(id)
  if (!entry) throw noSuchEntry(id)
  return summarise(id, entry)
}

/** Oldest first. An entry that cannot be read is listed apart, and does not hold up the others. */
export function queueState() {
  const entries: SendState[] = []
  const damaged: { id: string; message: string }[] = []
  for (const id of entryIds()) {
    try {
      const entry = readEntry(id)
      if (entry) entries.push(summarise(id, entry))
      else if (liveClaims(entryFolder(id)).length === 0)
        damaged.push({ id, message: 'It was interrupted while its images were being copied. None was sent.' })
    } catch (error) {
      damaged.push({ id, message: messageOf(error) })
    }
  }
  return { entries: entries.sort((a, b) => a.created.localeCompare(b.created)), damaged }
}
