import { existsSync } from 'node:fs'
import { InputError, messageOf } from '../../core/base/errors'
import { sameName } from '../../core/base/names'
import {
  checkIds,
  dropEntry,
  enqueue,
  gatherInstances,
  openPacs,
  PacsError,
  queueState,
  resolveDestination,
  UNASKED,
  type Destination,
  type SendState,
} from '../pacs'
import { entryFolder } from '../pacs/queue/entry'
import { storedPatients } from '../workspace/stored-patients'
import type { Context } from './context'
import { doubtsAbout } from './doubts'
import { resultPath, sourcePath, type Received } from './record'
import { signatureOfScan } from './watcher'

/** Milliseconds between looks for a PACS that is down: the first, and the longest. */
const PAUSE = [1000, 60_000]

/** Checks each result, hands it to the send queue, and follows it there. */
export class Forwarding {
  /** The node's entries in the send queue. */
  entries = new Map<string, SendState>()
  /** By a rule's `to`, so that one slow PACS does not hold up another. */
  private readonly lanes = new Map<string, { busyWith?: string; due: number; pause: number }>()

  constructor(private readonly context: Context) {}

  isBusyWith(id: string): boolean {
    return [...this.lanes.values()].some(({ busyWith }) => busyWith === id)
  }

  tick(): void {
    const { ledger, background } = this.context
    this.entries = new Map(queueState().entries.flatMap((entry) => (entry.owner === 'node' ? [[entry.id, entry]] : [])))
    const leaving = ledger.where(({ stage }) => stage === 'made' || stage === 'sending')
    const wanted = new Set(leaving.map(({ result }) => result!.entryId))
    // The record moves on first, so that a crash between the two cannot send a result again.
    for (const id of this.entries.keys()) if (!wanted.has(id)) dropEntry(id).catch(() => undefined)
    for (const record of leaving.filter(({ id }) => !this.isBusyWith(id))) {
      const entry = this.entries.get(record.result!.entryId)
      if (record.stage === 'sending') this.follow(record, entry)
      else if (entry) this.markQueued(record, entry.destination)
      else if (!record.fresh) {
        const to = this.addressOf(record)
        const lane = this.lanes.get(to) ?? this.lanes.set(to, { due: 0, pause: 0 }).get(to)!
        if (lane.busyWith || performance.now() < lane.due) continue
        lane.busyWith = record.id
        const rest = (isDown: boolean) => {
          lane.pause = isDown ? Math.min(2 * lane.pause || PAUSE[0], PAUSE[1]) : 0
          lane.due = performance.now() + lane.pause
        }
        background(
          this.release(record, to)
            .then(rest)
            .finally(() => (lane.busyWith = undefined)),
        )
      }
    }
  }

  /** Where its rule points now, so that correcting the rule mends a send that was refused. */
  private addressOf({ rule }: Received): string {
    return (this.context.file.rules.rules.find(({ name }) => sameName(name, rule!.name)) ?? rule!).to
  }

  private hold(id: string, reasons: readonly string[]): void {
    const { ledger, audit } = this.context
    audit.log('held', ledger.update(id, { stage: 'held', reasons: [...reasons] }), { reasons })
  }

  private markQueued({ id, result }: Received, destination: Destination): void {
    const { ledger, audit } = this.context
    const record = ledger.update(id, { stage: 'sending', reasons: [], destination, versionsSent: result!.version })
    audit.log('sending', record, { series: result!.series })
  }

  private follow({ id }: Received, entry?: SendState): void {
    const { ledger, audit } = this.context
    if (!entry) return this.hold(id, ['It left the send queue before the node saw the PACS confirm it.'])
    const { state, messages, sent } = entry
    if (state === 'refused') this.hold(id, messages)
    else if (state === 'sent') {
      const record = ledger.update(id, { stage: 'sent', reasons: [...messages], confirmed: {}, transactions: [] })
      audit.log('sent', record, { images: sent })
    }
  }

  /** True if the PACS is down. The result then waits here, since its patient could not be checked there. */
  private async release(record: Received, to: string): Promise<boolean> {
    const { ledger, signal } = this.context
    const { id, result, source, rule } = record
    const stands = () => !signal.aborted && ledger.get(id)?.stage === 'made' && !ledger.get(id)!.fresh
    try {
      // Another patient's scan may have been saved under the same name.
      if ('path' in source && existsSync(source.path) && (await signatureOfScan(source.path)) !== record.signature)
        throw new InputError('The scan has changed since this result was made.')
      const destination = resolveDestination(to)
      const here = [...storedPatients(), ...ledger.where(({ stage }) => stage !== 'removed').flatMap(patientsOf)]
      const { conflicts, answered } = await checkIds([result!.patient], here, destination)
      const doubts = doubtsAbout(record, conflicts)
      const silence = answered || doubts.length > 0 ? undefined : await whyDown(destination, signal)
      if (!stands()) return false
      if (silence) {
        if (record.reasons[0] !== silence) ledger.update(id, { reasons: [silence] })
        return true
      }
      const warnings = [...result!.warnings.filter((one) => one !== UNASKED), ...(answered ? [] : [UNASKED])]
      ledger.note(id, { destination, result: { ...result!, warnings } })
      if (doubts.length > 0) return (this.hold(id, doubts), false)

      const folders = [resultPath(record)!, ...(rule!.sendOriginals && 'ae' in source ? [sourcePath(record)] : [])]
      const gathered = await Promise.all(folders.map(gatherInstances))
      if (gathered[0].instances.length !== result!.images || gathered.some(({ damaged }) => damaged.length > 0))
        throw new InputError('Some of its files are missing or damaged. Process the series again.')
      // A crash may have left it half copied.
      if (existsSync(entryFolder(result!.entryId))) await dropEntry(result!.entryId)
      if (!stands()) return false
      const instances = gathered.flatMap((one) => one.instances)
      await enqueue({ instances, damaged: [] }, destination, { automatic: true, owner: 'node', id: result!.entryId })
      if (!signal.aborted) this.markQueued(record, destination)
    } catch (error) {
      if (stands()) this.hold(id, [messageOf(error)])
    }
    return false
  }
}

const patientsOf = ({ patient, result, versionsSent }: Received) =>
  patient ?? (result && versionsSent >= result.version ? result.patient : [])

/** Any other failure is left for the send to explain. */
async function whyDown(destination: Destination, signal: AbortSignal): Promise<string | undefined> {
  try {
    await (await openPacs(destination)).echo({ signal })
  } catch (error) {
    if (error instanceof PacsError && error.transient) return error.message
  }
}
