import { liveClaims } from '../files/claim'
import { describeDestination, type SendState } from '../pacs'
import { senderOf } from './audit'
import { actionsFor, stateOf, takesPatient } from './decisions'
import type { Ledger } from './ledger'
import { inNodeFolder, resultPath, sourcePath, waitsForPerson, type Received } from './record'

const STATUS: Record<Received['stage'], string> = {
  new: 'Receiving',
  queued: 'Waiting its turn',
  computing: 'Processing',
  made: 'About to be sent',
  held: 'Waits for you',
  sending: 'Sending',
  sent: 'Sent',
  failed: 'Failed',
  left: 'Not processed',
  removed: 'Removed',
}

/** What only the running node knows. */
export interface Live {
  readonly running?: { readonly id: string; readonly share: number }
  readonly entries?: ReadonlyMap<string, SendState>
}

const PROOFS = { commitment: 'by storage commitment', store: 'as they were sent', search: 'in a search' }

/** What the PACS has confirmed, and so what the limits may remove. */
function keeping({ stage, confirmed, transactions, images, removedImages, replaced, resultBytes }: Received): string[] {
  if (stage !== 'sent' && stage !== 'left') return []
  const told = (what: string, proof: keyof typeof PROOFS, isHere: boolean) =>
    `The PACS confirmed ${what} ${PROOFS[proof]}${isHere ? '' : ', and they were removed here'}.`
  const awaited =
    transactions.length > 0 &&
    'The PACS has not yet reported its storage commitment. If that lasts, check that it has this node’s AE title, address and port.'
  const result = confirmed.result ? told('the result’s images', confirmed.result, resultBytes > 0) : awaited
  const originals =
    confirmed.originals && replaced === 0
      ? told('the scanner’s images', confirmed.originals, images > 0 || removedImages === 0)
      : images > 0 && 'The scanner’s images stay here until the PACS confirms that it has them.'
  return [stage === 'sent' && result, originals].filter((line) => line !== false)
}

function viewOf(record: Received, { running, entries }: Live) {
  const { id, fresh, facts, arrived, result, rule, destination, images, removedImages, source } = record
  const stage = fresh && record.stage !== 'sending' ? 'new' : record.stage
  const entry = stage === 'sending' ? entries?.get(result!.entryId) : undefined
  const reasons = stage === 'new' ? [] : (entry?.messages ?? record.reasons)
  return {
    ...{ id, stage, facts, arrived, reasons },
    state: stateOf(record),
    status: stage === 'made' && reasons.length > 0 ? 'Waiting for the PACS' : STATUS[stage],
    share: entry ? entry.sent / entry.total : stage === 'computing' && running?.id === id ? running.share : undefined,
    waits: waitsForPerson(record),
    from: senderOf(record),
    patient: record.filing ?? result?.patient ?? record.patient,
    /** Absent for a watched scan. */
    images: 'ae' in source ? images || removedImages : undefined,
    rule: rule?.name,
    protocol: rule?.protocol,
    to: destination ? describeDestination(destination) : rule?.to,
    results: result?.series ?? [],
    /** What the result's report says besides. */
    remarks: (result?.warnings ?? []).filter((warning) => !reasons.includes(warning)),
    keeping: stage === 'new' ? [] : keeping(record),
    /** Where they are, while they are here. */
    sourceFolder: 'path' in source || images > 0 ? sourcePath(record) : undefined,
    resultFolder: record.resultBytes > 0 ? resultPath(record) : undefined,
    actions: actionsFor(record),
    filing: record.filing,
    takesPatient: takesPatient(record),
  }
}

/** One series as plain JSON, for the page and for the command line. */
export type SeriesView = ReturnType<typeof viewOf>

/** What waits for a person comes first, and then the newest. Only series that are over and done are ever left off. */
export function listReceived(ledger: Ledger, live: Live = {}, mostDone = Infinity): SeriesView[] {
  const all = ledger.where(({ stage, fresh }) => fresh || stage !== 'removed').reverse()
  let done = 0
  const isShown = ({ stage, fresh }: Received) => fresh || !['sent', 'left'].includes(stage) || ++done <= mostDone
  return [...all.filter(waitsForPerson), ...all.filter((one) => !waitsForPerson(one) && isShown(one))].map((record) =>
    viewOf(record, live),
  )
}

export const isNodeRunning = (): boolean => liveClaims(inNodeFolder()).length > 0
