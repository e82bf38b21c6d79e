import { randomUUID } from 'node:crypto'
import { messageOf } from '../../core/base/errors'
import { readStart } from '../dicom/walk'
import { resolveDestination, seriesAt, type Destination } from '../pacs'
import { isWeb } from '../pacs/destination'
import { askCommitment, type CommitmentReport } from '../pacs/dimse/commitment'
import { referenceIn, type Reference } from '../pacs/files/dicom-file'
import { counted } from '../shared/wording'
import type { Context } from './context'
import { filesIn } from './ledger'
import { folderOf, resultPath, type Received } from './record'
import type { Retention } from './retention'

/** Milliseconds between two questions about one series: the first, and the longest. */
const PAUSE = [10_000, 6 * 3_600_000]
const REMEMBERED_TRANSACTIONS = 16

const referencesIn = (folder?: string): Reference[] =>
  (folder ? filesIn(folder) : [])
    .filter((path) => path.endsWith('.dcm'))
    .map((path) => referenceIn(Buffer.from(readStart(path, 1024))))

/** What the node holds of a series that a PACS could confirm, and has not. */
function unconfirmed(record: Received) {
  const { id, stage, confirmed } = record
  return {
    result: stage === 'sent' && !confirmed.result ? referencesIn(resultPath(record)) : [],
    originals: confirmed.originals ? [] : referencesIn(folderOf(id, 'images')),
  }
}

/** Finds out what the PACS holds: by storage commitment where it offers that, and else from the send or a search. */
export class Confirmation {
  private readonly pauses = new Map<string, { due: number; pause: number }>()
  private busy = false

  constructor(
    private readonly context: Context,
    private readonly retention: Retention,
  ) {}

  /** A result is asked about at once. The scanner's images go along, and are asked about again when they are due to go. */
  tick(): void {
    if (this.busy) return
    const { ledger, background } = this.context
    const isDue = this.retention.dueTest()
    const wantsProof = (record: Received) =>
      (record.stage === 'sent' && record.resultBytes > 0 && !record.confirmed.result) ||
      (record.images > 0 && record.replaced === 0 && !record.confirmed.originals && isDue(record))
    const keyOf = ({ id, signature, result }: Received) => [id, signature, result?.folder].join()
    const open = ledger.where((one) => !one.fresh && ['sent', 'left'].includes(one.stage) && wantsProof(one))
    const keys = new Set(open.map(keyOf))
    for (const key of this.pauses.keys()) if (!keys.has(key)) this.pauses.delete(key)
    const record = open.find((one) => performance.now() >= (this.pauses.get(keyOf(one))?.due ?? 0))
    if (!record) return
    const pause = Math.min(4 * (this.pauses.get(keyOf(record))?.pause ?? 0) || PAUSE[0], PAUSE[1])
    this.pauses.set(keyOf(record), { pause, due: performance.now() + pause })
    this.busy = true
    background(this.ask(record).finally(() => (this.busy = false)))
  }

  take({ transactionUid, committed, failed }: CommitmentReport): void {
    const { ledger, audit } = this.context
    const [record] = ledger.where(({ transactions }) => transactions.includes(transactionUid))
    if (!record) return
    const { result, originals } = unconfirmed(record)
    const allOf = (instances: Reference[]) =>
      instances.length > 0 && instances.every(({ instanceUid }) => committed.has(instanceUid))
    this.confirm(record.id, {
      ...(allOf(result) && { result: 'commitment' }),
      ...(allOf(originals) && { originals: 'commitment' }),
    })
    const lost = result.filter(({ instanceUid }) => failed.has(instanceUid)).length
    if (lost === 0) return
    const reason = `The PACS took this result, but now cannot confirm ${counted(lost, 'image')} of it. Send it again.`
    audit.log('not-committed', ledger.update(record.id, { stage: 'held', reasons: [reason] }), { reason })
  }

  private confirm(id: string, proofs: Received['confirmed']): void {
    const { ledger, audit } = this.context
    if (Object.keys(proofs).length > 0)
      audit.log('confirmed', ledger.update(id, { confirmed: { ...ledger.get(id)!.confirmed, ...proofs } }), proofs)
  }

  /** A series that no rule took may be in any PACS that the rules name. */
  private async ask({ id, stage, destination }: Received): Promise<void> {
    const { file, audit, ledger, signal } = this.context
    for (const to of stage === 'sent' ? [destination!] : new Set(file.rules.rules.map((rule) => rule.to))) {
      try {
        await this.askAt(typeof to === 'string' ? resolveDestination(to) : to, id)
      } catch (error) {
        if (!signal.aborted) audit.log('unconfirmed', ledger.get(id), { reason: messageOf(error) })
      }
    }
  }

  private async askAt(destination: Destination, id: string): Promise<void> {
    const { ledger, signal } = this.context
    const asked = ledger.get(id)
    if (!asked || signal.aborted) return
    const { result, originals } = unconfirmed(asked)
    const instances = [...result, ...originals]
    if (instances.length === 0) return
    if (!isWeb(destination)) {
      const transactionUid = `2.25.${BigInt(`0x${randomUUID().replaceAll('-', '')}`)}`
      const transactions = [...asked.transactions, transactionUid].slice(-REMEMBERED_TRANSACTIONS)
      ledger.update(id, { transactions })
      const onReport = (report: CommitmentReport) => this.take(report)
      if (await askCommitment(destination, { transactionUid, instances, signal, onReport })) return
    }
    const wentAlong = result.length > 0 && asked.rule?.sendOriginals && asked.removedImages === 0
    const listed = originals.length > 0 && !wentAlong ? await seriesAt(destination, asked.studyUid!) : []
    const found = listed.some(
      (one) => one.seriesUid === asked.seriesUid && Number(one.seriesImages) >= originals.length,
    )
    const now = ledger.get(id)
    if (signal.aborted || !now || now.fresh || now.signature !== asked.signature || now.stage !== asked.stage) return
    ledger.note(id, { transactions: asked.transactions })
    this.confirm(id, {
      ...(result.length > 0 && { result: 'store' }),
      ...(originals.length > 0 && (wentAlong ? { originals: 'store' } : found && { originals: 'search' })),
    })
  }
}
