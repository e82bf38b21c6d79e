import { existsSync, statfsSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Context } from './context'
import { discard } from './ledger'
import { folderOf, inNodeFolder, type Received } from './record'

const DAY = 86_400_000
/** A record outlives its files by this long, so that a series that comes again is known. */
const REMEMBERED = 30 * DAY
/** Bytes of the disk that are left for results, records and other programs. */
const RESERVE = 5e8
/** Removal starts at this share of the quota, so that there is room before it is needed. */
const HIGH_WATER = 0.8

function freeBytes(): number {
  const { bavail, bsize } = statfsSync(inNodeFolder())
  return bavail * bsize
}

/** Keeps to the quota and the age limit. It removes only what the PACS has confirmed, the oldest first. */
export class Retention {
  /** The bytes of the last image, if it found no room and none has been made since. */
  private lacking = 0
  private forgetsAt = 0

  constructor(private readonly context: Context) {}

  get trouble(): string | undefined {
    if (this.lacking === 0) return undefined
    const cause = freeBytes() - this.lacking < RESERVE ? 'The disk is nearly full' : 'The disk quota is used up'
    return `${cause}, so images are refused. What is left has not been confirmed by the PACS: remove some series, or make more room.`
  }

  hasRoomFor(bytes: number): boolean {
    const fits = this.fits(bytes) || (this.clear(bytes), this.fits(bytes))
    this.lacking = fits ? 0 : bytes
    return fits
  }

  /** Gives the test of whether a series should go, once it may. */
  dueTest(): (record: Received) => boolean {
    const isTight = this.excess(this.lacking) > 0
    return (record) => isTight || this.isOld(record)
  }

  tick(): void {
    const { ledger } = this.context
    this.clear(this.lacking)
    if (this.fits(this.lacking)) this.lacking = 0
    const isSpent = ({ fresh, stage, imageBytes, resultBytes, arrived }: Received) =>
      !fresh &&
      ['sent', 'left', 'removed'].includes(stage) &&
      imageBytes + resultBytes === 0 &&
      Date.now() - arrived > REMEMBERED
    // A watched scan would be taken for a new one, also if its share is only away for now.
    const isGone = ({ source }: Received) =>
      'ae' in source || (!existsSync(source.path) && existsSync(dirname(source.path)))
    if (performance.now() < this.forgetsAt) return
    this.forgetsAt = performance.now() + DAY / 24
    for (const { id } of ledger.where((record) => isSpent(record) && isGone(record))) ledger.forget(id)
  }

  private get quota(): number {
    return 1e9 * this.context.file.rules.quotaGigabytes
  }

  private fits(bytes: number): boolean {
    return this.context.ledger.usedBytes + bytes <= this.quota && freeBytes() - bytes >= RESERVE
  }

  private excess(coming: number): number {
    return coming + Math.max(this.context.ledger.usedBytes - HIGH_WATER * this.quota, 2 * RESERVE - freeBytes())
  }

  private isOld({ arrived }: Received): boolean {
    return Date.now() - arrived >= this.context.file.rules.keepDays * DAY
  }

  private clear(coming: number): void {
    const { ledger, audit } = this.context
    let excess = this.excess(coming)
    const removable = ({ stage, fresh, confirmed, replaced, imageBytes, resultBytes }: Received) => {
      const isOver = !fresh && (stage === 'sent' || stage === 'left')
      return {
        // The PACS knows an image by its UID, and so cannot tell which of two forms it holds.
        originals: isOver && confirmed.originals && replaced === 0 ? imageBytes : 0,
        result: isOver && confirmed.result ? resultBytes : 0,
      }
    }
    for (const record of ledger.where((one) => Object.values(removable(one)).some(Boolean))) {
      if (excess <= 0 && !this.isOld(record)) continue
      const [{ id, images, removedImages }, { originals, result }] = [record, removable(record)]
      // The record goes first: it must know of the loss before a late image can come.
      const cleared = ledger.update(id, {
        ...(originals > 0 && { images: 0, imageBytes: 0, removedImages: Math.max(images, removedImages) }),
        ...(result > 0 && { resultBytes: 0 }),
      })
      if (originals > 0) discard(folderOf(id, 'images'))
      if (result > 0) discard(folderOf(id, 'results'))
      excess -= originals + result
      const what = [originals > 0 && 'originals', result > 0 && 'result'].filter((part) => part !== false)
      audit.log('removed', cleared, { what, by: this.isOld(record) ? 'the age limit' : 'the quota' })
    }
  }
}
