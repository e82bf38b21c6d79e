import { handBack } from '../../base/spare-memory'
import { samplesOf } from '../arrays/samples'
import { ROWS_IN_A_READ, type EventSource } from './event-source'
import type { Header } from './interfile'

// Siemens' 32-bit words. Their top bits are 01 for a prompt, 00 for a delayed, and 100 for the time in milliseconds.
export const KIND = { delayed: 0, prompt: 1 } as const
export const ADDRESS = 2 ** 30 - 1
const TIME_TAG = 0b100
const MILLISECONDS = 2 ** 29 - 1

export interface Words {
  readonly count: number
  /** Signed, so that an event is never negative and a tag always is. */
  read(first: number, count: number): Int32Array
}

export function wordsOf(header: Header): Words {
  const [file, offset] = [header.dataFile(), header.offset()]
  return {
    count: Math.max(Math.floor((file.size - offset) / 4), 0),
    read: (first, count) => samplesOf(file.read(offset + 4 * first, 4 * count), 'int32', false) as Int32Array,
  }
}

/** In ms. `tag` is -1 before the first. */
interface Clock {
  tag: number
  elapsed: number
  jumps: number
}

interface Steps {
  /** From one tag to the next, in ms. */
  readonly usual: number
  /** A step beyond this, or backwards, is a clock that was set and not time that passed. */
  readonly longest: number
}

/** The mask carries the clock over the end of its 29 bits. */
function advance(clock: Clock, word: number, { usual, longest }: Steps): void {
  const tag = word & MILLISECONDS
  const step = clock.tag < 0 ? 0 : (tag - clock.tag) & MILLISECONDS
  if (step > longest) clock.jumps++
  clock.elapsed += step > longest ? usual : step
  clock.tag = tag
}

/** One pass through the file, which counts its events and notes the time at the start of each block. */
export function surveyWords(words: Words, addresses: readonly [delayed: number, prompt: number], steps: Steps) {
  const now: Clock = { tag: -1, elapsed: 0, jumps: 0 }
  const marks: Clock[] = []
  const blockAt = (first: number) => words.read(first, Math.min(ROWS_IN_A_READ, words.count - first))
  const limits = Float64Array.from(addresses)
  let [events, prompts, strays] = [0, 0, 0]
  for (let first = 0; first < words.count; first += ROWS_IN_A_READ) {
    marks.push({ ...now })
    const block = blockAt(first)
    for (let at = 0; at < block.length; at++) {
      const word = block[at]
      if (word >= 0) {
        events++
        prompts += word >> 30
        if ((word & ADDRESS) >= limits[word >> 30]) strays++
      } else if (word >>> 29 === TIME_TAG) advance(now, word, steps)
    }
    handBack(block)
  }

  /** The first tag at or after a moment. Events before the file's first tag belong to its first moment. */
  function tagFrom(moment: number): { row: number; elapsed: number } {
    if (moment <= 0) return { row: 0, elapsed: 0 }
    if (moment > now.elapsed) return { row: words.count, elapsed: now.elapsed + steps.usual }
    const index = marks.findLastIndex(({ elapsed }) => elapsed < moment)
    const [clock, block] = [{ ...marks[index] }, blockAt(index * ROWS_IN_A_READ)]
    let at = -1
    while (clock.elapsed < moment && ++at < block.length)
      if (block[at] >>> 29 === TIME_TAG) advance(clock, block[at], steps)
    return { row: index * ROWS_IN_A_READ + at, elapsed: clock.elapsed }
  }
  const clock: EventSource['clock'] = {
    duration: (now.elapsed + steps.usual) / 1000,
    stretch(start, end) {
      const [from, to] = [start, end].map((seconds) => tagFrom(Math.round(1000 * seconds)))
      return { firstRow: from.row, rows: to.row - from.row, start: from.elapsed / 1000, end: to.elapsed / 1000 }
    },
  }
  return { events, delayeds: events - prompts, strays, jumps: now.jumps, clock: now.tag < 0 ? undefined : clock }
}
