import { setTimeout as sleep } from 'node:timers/promises'
import { SYNTAX } from '../../../core/formats/dicom-basics'
import type { Destination } from '../destination'
import { parseDataSet, type Reference } from '../files/dicom-file'
import { encodeElement, IMPLICIT, itemsOf, shortOf, textOf } from '../files/elements'
import { PacsError, TIMEOUTS } from '../pacs'
import { COMMAND, FIELD, type Link, type Message } from './link'
import { Session } from './session'

// Storage Commitment, push model (PS3.4 annex J), as the side that asks.

export const COMMITMENT = '1.2.840.10008.1.20.1'
const WELL_KNOWN_INSTANCE = '1.2.840.10008.1.20.1.1'
const [CLASS, INSTANCE, TRANSACTION] = [0x00081150, 0x00081155, 0x00081195]
const [FAILED, REFERENCED, ITEM] = [0x00081198, 0x00081199, 0xfffee000]
const PROCESSING_FAILURE = 0x0110
const RESOURCE_LIMITATION = 0x0213

/** Milliseconds for which the association stays open, for a PACS that reports on the same one. */
const LINGER = 3000

export interface CommitmentReport {
  readonly transactionUid: string
  /** Instance UIDs. */
  readonly committed: ReadonlySet<string>
  readonly failed: ReadonlySet<string>
}

export type OnReport = (report: CommitmentReport) => void

/** Answers an N-EVENT-REPORT, on whichever association it comes. */
export function takeReport(link: Link, message: Message, onReport: OnReport): void {
  try {
    const { elements, encoding } = parseDataSet({ syntax: link.syntaxOf(message.contextId), body: message.data! })
    const uids = (tag: number) => new Set(itemsOf(elements, tag, encoding).map((item) => textOf(item, INSTANCE)))
    onReport({ transactionUid: textOf(elements, TRANSACTION), committed: uids(REFERENCED), failed: uids(FAILED) })
    link.respond(message, 0)
  } catch {
    link.respond(message, PROCESSING_FAILURE)
  }
}

function requestData(transactionUid: string, instances: readonly Reference[]): Buffer {
  const uid = (tag: number, value: string) => encodeElement(tag, 'UI', value, IMPLICIT)
  const nested = (tag: number, parts: Buffer[]) => encodeElement(tag, '', Buffer.concat(parts), IMPLICIT)
  const items = instances.map((one) => nested(ITEM, [uid(CLASS, one.classUid), uid(INSTANCE, one.instanceUid)]))
  return Buffer.concat([uid(TRANSACTION, transactionUid), nested(REFERENCED, items)])
}

interface Request {
  readonly transactionUid: string
  readonly instances: readonly Reference[]
  readonly signal: AbortSignal
  readonly onReport: OnReport
}

/** False if the PACS does not offer it to this workstation. Its report may come much later, on a new association. */
export async function askCommitment(destination: Destination, request: Request): Promise<boolean> {
  const { transactionUid, instances, signal, onReport } = request
  const session = new Session(destination, TIMEOUTS)
  const reported = new Promise<void>((resolve) => {
    session.onRequest = (message) => {
      if (shortOf(message.command, COMMAND.field) === FIELD.report) takeReport(session.link, message, onReport)
      resolve()
    }
  })
  async function ask(): Promise<boolean> {
    const context = session.contextsOf(COMMITMENT).find(({ result }) => result === 0)
    if (!context) return false
    const command = { requestedClassUid: COMMITMENT, requestedInstanceUid: WELL_KNOWN_INSTANCE, actionType: 1 }
    session.request(context.id, { field: FIELD.action, ...command }, requestData(transactionUid, instances))
    const { status } = await session.response()
    if (status === RESOURCE_LIMITATION) throw new PacsError('The PACS is too busy to confirm images.', true)
    if (status === 0) await Promise.race([reported, sleep(LINGER)])
    return status === 0
  }
  // Some archives accept the class from anyone, and then abort for a caller that they do not know.
  let aborted = false
  session.link.network.on('abort', () => (aborted = true))
  return session.run([{ classUid: COMMITMENT, syntaxes: [SYNTAX.implicit] }], signal, ask).catch((error: unknown) => {
    if (error instanceof PacsError && (aborted || !error.transient)) return false
    throw error
  })
}
