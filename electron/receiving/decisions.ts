import { randomUUID } from 'node:crypto'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import * as z from 'zod'
import { InputError, messageOf } from '../../core/base/errors'
import { claim } from '../files/claim'
import { tidyAway } from '../files/locks'
import { checkPatient } from '../pacs/files/patient'
import { readStored, updateStored, type StoredFile } from '../settings/stored-json'
import { Audit } from './audit'
import { NOBODY } from './doubts'
import { discard, Ledger, namesIn } from './ledger'
import { ANEW, digest, filingSchema, folderOf, inNodeFolder, NODE_FOLDER, type Received } from './record'

export const ACTIONS = ['send', 'process', 'remove'] as const

const decisionSchema = z.object({
  id: z.string(),
  action: z.enum(ACTIONS),
  /** The `stateOf` the series that the person was shown. */
  state: z.string(),
  filing: filingSchema.optional(),
  user: z.string(),
})

export type Decision = Omit<z.infer<typeof decisionSchema>, 'user'>

const decisionFile = (name: string): StoredFile<z.infer<typeof decisionSchema>> => ({
  name: join(NODE_FOLDER, 'decisions', name),
  format: 'sinoptic-decision/1',
  schema: decisionSchema,
  empty: undefined as never,
})

/** A decision holds only for the images, the result and the doubts that it was made about. */
export const stateOf = ({ signature, result, stage, reasons }: Received): string =>
  digest(signature, result?.folder, stage, stage === 'held' && reasons)

export function actionsFor({ fresh, stage, source, images, facts }: Received): Decision['action'][] {
  if (stage === 'removed' || (fresh && stage !== 'sending')) return []
  const canProcess =
    !fresh && ['held', 'failed', 'left', 'sent'].includes(stage) && !facts.own && ('path' in source || images > 0)
  return ACTIONS.filter((action) =>
    action === 'send' ? !fresh && stage === 'held' : action === 'remove' || canProcess,
  )
}

/** Its own patient is never replaced, but one that a person typed may be corrected. */
export const takesPatient = ({ stage, reasons, filing, result, versionsSent }: Received): boolean =>
  stage === 'held' && (reasons.includes(NOBODY) || (filing !== undefined && versionsSent < result!.version))

function check(record: Received | undefined, { action, state, filing }: Decision): asserts record is Received {
  if (!record || stateOf(record) !== state) throw new InputError('This series has just changed. Look at it again.')
  if (!actionsFor(record).includes(action)) {
    const why = {
      send: 'It has no result that waits',
      process: 'It is in progress, or its images are gone',
      remove: 'It is still arriving, or is gone',
    }
    throw new InputError(`${why[action]}, so nothing was done.`)
  }
  if (action === 'send' && !filing && record.reasons.includes(NOBODY)) throw new InputError(NOBODY)
  if (filing && !takesPatient(record))
    throw new InputError('This result already belongs to a patient, and cannot be filed under another.')
  if (filing) checkPatient(filing)
}

function carryOut(ledger: Ledger, record: Received, { action, filing }: Decision): Received {
  const { id, accepted, reasons, images, removedImages } = record
  if (action === 'process') return ledger.update(id, ANEW)
  if (action === 'send') {
    const seen = [...new Set([...accepted, ...reasons])]
    // It is made again under its patient, whose study it may have to join.
    return ledger.update(
      id,
      filing ? { ...ANEW, filing, accepted: seen } : { stage: 'made', reasons: [], accepted: seen },
    )
  }
  const removed = ledger.update(id, {
    ...{
      ...ANEW,
      stage: 'removed',

      unfinished: false,
      refused: [],
      replaced: 0,
    },
    ...{ images: 0, imageBytes: 0, resultBytes: 0, removedImages: Math.max(images, removedImages) },
  })
  for (const part of ['images', 'replaced', 'results', 'work'] as const) discard(folderOf(id, part))
  return removed
}

/** Carries out what people have decided. Only for whoever has claimed the node's folder. */
export function applyDecisions(ledger: Ledger, audit: Audit, isBusyWith?: (id: string) => boolean): void {
  for (const name of namesIn(inNodeFolder('decisions')).filter((name) => name.endsWith('.json'))) {
    const decision = readStored(decisionFile(name))
    if (isBusyWith?.(decision.id)) continue
    const { id, action, user } = decision
    const record = ledger.get(id)
    try {
      check(record, decision)
      audit.log('decided', carryOut(ledger, record, decision), { action, user, patientId: decision.filing?.patientId })
    } catch (error) {
      audit.log('not-done', record, { action, user, reason: messageOf(error) })
    }
    tidyAway(inNodeFolder('decisions', name))
  }
}

function userName(): string {
  try {
    return userInfo().username
  } catch {
    return `user ${process.getuid?.()}`
  }
}

/** Leaves a decision for the node, in whichever process that runs. If none does, it is recorded at once. */
export function decide(record: Received | undefined, decision: Decision): void {
  check(record, decision)
  updateStored(decisionFile(`${randomUUID()}.json`), () => ({ ...decision, user: userName() }))
  const release = claim(inNodeFolder())
  try {
    if (release) applyDecisions(new Ledger().load(), new Audit())
  } finally {
    release?.()
  }
}
