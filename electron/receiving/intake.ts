import { InputError, messageOf } from '../../core/base/errors'
import { isDiskFull } from '../files/write-durably'
import type { Caller, Delivery, StoreAnswer } from '../pacs/dimse/storage-scp'
import { parseDataSet, type DataSetBytes } from '../pacs/files/dicom-file'
import { textOf } from '../pacs/files/elements'
import { checkedInstance } from '../pacs/files/gather'
import { patientOf } from '../pacs/files/patient'
import { FIELDS } from '../pacs/query'
import { senderOf } from './audit'
import type { Context } from './context'
import { factsOfImage } from './facts'
import { isHeld, keepImage, prepareFolder, recount, signatureOfImages } from './image-files'
import { digest, newRecord } from './record'
import type { Retention } from './retention'

/** PS3.4 table B.2-1. A sender tries again after "out of resources". */
const FULL = { status: 0xa700, comment: 'The disk or its quota is full' }
const UNWRITTEN = { status: 0xa700, comment: 'The image could not be written' }
const UNREADABLE = { status: 0xc000, comment: 'The data set is damaged or lacks a UID' }

/** One association. */
interface Visit {
  readonly caller: Caller
  readonly began: number
  isMidMessage(): boolean
  /** How many images it has brought of each series that it is in the middle of. */
  readonly open: Map<string, number>
  /** Series that it has been in, and those that it has come back to. */
  readonly seen: Set<string>
  readonly interleaved: Set<string>
  /** Images too damaged to tell their series, which count against the one that they came among. */
  readonly strays: string[]
}

/** Times are by `performance.now()`. */
interface Activity {
  heard: number
  writing: number
  /** When a sender broke off, unless a later one has finished. */
  broken?: number
  readonly visits: Set<Visit>
}

function understood(data: DataSetBytes, { ae }: Caller) {
  const file = checkedInstance(parseDataSet(data))
  const [studyUid, seriesUid] = [FIELDS.studyUid, FIELDS.seriesUid].map(([tag]) => textOf(file.elements, tag))
  if (!studyUid || !seriesUid) throw new InputError('it names no study or no series')
  const about = { id: digest(studyUid, seriesUid), studyUid, seriesUid, patient: patientOf(file) }
  return { file, about: { ...about, facts: factsOfImage(file, ae) } }
}

/** Takes images from the network onto the disk, and tells when a series is complete. */
export class Intake {
  private readonly active = new Map<string, Activity>()

  constructor(
    private readonly context: Context,
    private readonly retention: Retention,
  ) {
    const { ledger } = context
    for (const { id } of ledger.where(({ fresh, source }) => fresh && 'ae' in source)) {
      ledger.note(id, recount(id))
      this.activityOf(id)
    }
  }

  open(caller: Caller, isMidMessage: () => boolean): Delivery {
    const began = performance.now()
    const visit: Visit = {
      caller,
      began,
      isMidMessage,
      open: new Map(),
      seen: new Set(),
      interleaved: new Set(),
      strays: [],
    }
    return {
      store: (data, instanceUid) => this.store(visit, data, instanceUid),
      end: (released) => {
        if (!this.context.signal.aborted) for (const id of visit.open.keys()) this.leave(visit, id, released)
      },
    }
  }

  /** `complete` is false if it must be asked again later. */
  settle(complete: (id: string, signature: string) => boolean): void {
    const { ledger, file } = this.context
    for (const [id, { heard, writing, visits }] of this.active) {
      if (writing > 0 || performance.now() - heard < 1000 * file.rules.quietSeconds) continue
      if ([...visits].some((visit) => visit.isMidMessage() && [...visit.open.keys()].at(-1) === id)) continue
      // Some scanners keep their association open between series.
      for (const visit of visits) this.leave(visit, id, true)
      const record = ledger.get(id)
      if (!record || complete(id, signatureOfImages(record))) this.active.delete(id)
    }
  }

  private activityOf(id: string): Activity {
    const now = performance.now()
    const broken = this.context.ledger.get(id)?.unfinished ? 0 : undefined
    if (!this.active.has(id)) this.active.set(id, { heard: now, writing: 0, broken, visits: new Set() })
    return this.active.get(id)!
  }

  private async store(visit: Visit, data: DataSetBytes, instanceUid: string): Promise<StoreAnswer> {
    let image: ReturnType<typeof understood>
    try {
      image = understood(data, visit.caller)
    } catch (error) {
      const among = [...visit.open.keys()].at(-1)
      if (!among) visit.strays.push(instanceUid)
      return this.refuse(visit, among, instanceUid, UNREADABLE, messageOf(error))
    }
    const { ledger, signal } = this.context
    const { file, about } = image
    const { id } = about
    const activity = this.activityOf(id)
    activity.writing++
    try {
      signal.throwIfAborted()
      if (!visit.open.has(id)) await this.enter(visit, about)
      if (!isHeld(id, file) && !this.retention.hasRoomFor(data.body.length))
        return this.refuse(visit, id, file.instanceUid, FULL)
      await keepImage(ledger, id, file)
      const refused = ledger.get(id)!.refused.filter((uid) => uid !== file.instanceUid)
      ledger.note(id, { refused, arrived: Date.now() })
      const count = visit.open.get(id)! + 1
      // The last key is the series that it is sending now.
      visit.open.delete(id)
      visit.open.set(id, count)
      return { status: 0 }
    } catch (error) {
      return this.refuse(visit, id, file.instanceUid, isDiskFull(error) ? FULL : UNWRITTEN, messageOf(error))
    } finally {
      activity.writing--
      activity.heard = performance.now()
    }
  }

  private refuse(visit: Visit, id: string | undefined, uid: string, answer: StoreAnswer, cause = answer.comment) {
    const { ledger, audit } = this.context
    const record = ledger.get(id ?? '')
    if (record) ledger.note(record.id, { refused: [...new Set([...record.refused, uid])] })
    else if (id) visit.strays.push(uid)
    const status = answer.status.toString(16).toUpperCase()
    audit.log('refused', record, { from: senderOf({ source: visit.caller }), instanceUid: uid, status, cause })
    return answer
  }

  private async enter(visit: Visit, about: ReturnType<typeof understood>['about']): Promise<void> {
    const { ledger, audit } = this.context
    const { id } = about
    // A sender that moves on has finished the last series, unless it mixes them.
    for (const other of visit.open.keys()) if (!visit.interleaved.has(other)) this.leave(visit, other, true)
    const known = ledger.get(id) ?? newRecord({ ...about, source: visit.caller })
    const refused = [...known.refused, ...visit.strays]
    const record = ledger.save({ ...known, ...about, source: visit.caller, refused, fresh: true, unfinished: true })
    visit.strays.length = 0
    visit[visit.seen.has(id) ? 'interleaved' : 'seen'].add(id)
    visit.open.set(id, 0)
    this.activityOf(id).visits.add(visit)
    audit.log('receiving', record, { from: senderOf(record) })
    await prepareFolder(id)
  }

  private leave(visit: Visit, id: string, finished: boolean): void {
    const [activity, images] = [this.activityOf(id), visit.open.get(id)]
    visit.open.delete(id)
    activity.visits.delete(visit)
    if (!finished) activity.broken = performance.now()
    else if (visit.began > (activity.broken ?? 0)) activity.broken = undefined
    const unfinished = activity.visits.size > 0 || activity.broken !== undefined
    const record = this.context.ledger.update(id, { unfinished })
    this.context.audit.log(finished ? 'received' : 'broken-off', record, {
      from: senderOf({ source: visit.caller }),
      images,
    })
  }
}
