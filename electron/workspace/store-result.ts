import { mkdirSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { sum } from '../../core/base/numbers'
import { leadingMap } from '../../core/data/result/frames'
import type { Result } from '../../core/data/result/result'
import { middleOf, thumbnailOf } from '../../core/engine/preview/pictures'
import { freeBytes } from '../engine/folder-store'
import { LOCK_PATIENCE, renamePatiently, tidyAway } from '../files/locks'
import { flush, isDiskFull, writeDurably } from '../files/write-durably'
import { SUMMARY_FILE } from './formats'
import { keepResult } from './kept-result'
import { recordText } from './workspace'

const RETRY_MS = 1000

export interface Place {
  readonly folder: string
  /** A new folder on the same disk, where it is written first. */
  readonly staging: string
  /** For its checkpoint, and what memory cannot hold. */
  readonly work: string
}

async function store(result: Result, { folder, staging }: Place) {
  try {
    for (const path of [folder, staging]) mkdirSync(dirname(path), { recursive: true })
    const kept = await keepResult(result, staging)
    const summary = {
      result: kept,
      thumbnail: thumbnailOf(middleOf(leadingMap(result.maps), kept.tomosynthesis ? 'y' : 'z')),
    }
    for (const name of readdirSync(staging)) flush(join(staging, name))
    writeDurably(join(staging, SUMMARY_FILE.name), recordText(SUMMARY_FILE, summary))
    renamePatiently(staging, folder, LOCK_PATIENCE.result)
    return summary
  } finally {
    tidyAway(staging)
  }
}

/** The folder appears whole or not at all. While the disk is full, the result is held and `onFull` is told its size. */
export async function storeResult(result: Result, place: Place, onFull: (bytes: number) => Promise<void>) {
  const bytes = sum(result.maps.map(({ values }) => 4 * values.length))
  for (;;) {
    try {
      return await store(result, place)
    } catch (error) {
      if (!isDiskFull(error)) throw error
    }
    await onFull(bytes)
    do await sleep(RETRY_MS)
    while (freeBytes(dirname(place.staging)) < bytes)
  }
}
