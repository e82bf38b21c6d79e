import type { Warn } from '../../base/errors'
import { rounded, sum } from '../../base/numbers'
import { dealtBlocks, heldEvents, isSorted } from '../../data/pet/event-stream'
import type { EventList } from '../../data/pet/events'
import { MAX_HELD_BINS, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { binOfTime, timeOfBin, type TimeOfFlight } from '../../geometry/pet/time-of-flight'
import { lineSums } from './lines'

/** A scan's prompts with their times as the file gives them, in the forms that they can take. */
export interface TimedPrompts {
  /** All or a sample of them, summed over the planes: for each time bin, indexed view, bin. */
  readonly lines: readonly Float64Array[]
  /** The form for ordered subsets, where it is not the sinogram. */
  readonly events?: () => EventList
  /** Absent where the time bins are too many to hold. It gives a reader of each time bin's sinogram. */
  readonly sinograms?: () => (timeBin: number) => Float32Array
}

/** They take 6 bytes each. */
const MAX_HELD_EVENTS = 400e6

/** Enough to tell the sign of the times and their window. */
const SAMPLED_ROWS = 2e6

export const holdsTimeBins = (scanner: Scanner, { bins }: TimeOfFlight): boolean =>
  bins * binCount(scanner) <= MAX_HELD_BINS

function once<T>(make: () => T): () => T {
  let made: T | undefined
  return () => (made ??= make())
}

function eachEvent(list: EventList, scanner: Scanner, parts: number, take: (bin: number, time: number) => void) {
  for (const { count, bins, times } of dealtBlocks(list, scanner, 0, parts))
    for (let at = 0; at < count; at++) take(bins[at], times[at])
}

/** Randoms are taken to fill the window evenly, so a wrong one misplaces them. */
function checkWindow(window: number, { all, outside, latest }: Record<string, number>, randoms: number, warn: Warn) {
  const stated = `the window of ${rounded(window)} ps`
  const advice = 'Check "window" under "timeOfFlight", and that the times are in ps.'
  if (outside > 0.005 * all)
    warn(`${rounded((100 * outside) / all, 2)}% of the events are timed outside ${stated}, and are left out. ${advice}`)
  else if (latest < 0.4 * window && randoms * all > 100)
    warn(`The events’ times span only ${rounded(2 * latest, 2)} ps, though randoms would fill ${stated}. ${advice}`)
}

function fromEvents(
  list: EventList,
  scanner: Scanner,
  timing: TimeOfFlight,
  randoms: number,
  warn: Warn,
): TimedPrompts {
  const [planes, window] = [planeCount(scanner), timing.bins * timing.width]
  const lines = Array.from({ length: timing.bins }, () => new Float64Array(scanner.views * scanner.bins))
  const seen = { all: 0, outside: 0, latest: 0 }
  eachEvent(list, scanner, Math.ceil(list.rows / SAMPLED_ROWS), (bin, time) => {
    const counts = lines[binOfTime(timing, time)]
    if (counts) counts[Math.floor(bin / planes)]++
    else seen.outside++
    seen.all++
    seen.latest = Math.max(seen.latest, Math.abs(time))
  })
  if (!list.binned) checkWindow(window, seen, randoms, warn)

  function sinograms() {
    const counts = lines.map(() => new Float32Array(binCount(scanner)))
    eachEvent(list, scanner, 1, (bin, time) => {
      const sinogram = counts[binOfTime(timing, time)]
      if (sinogram) sinogram[bin]++
    })
    return (timeBin: number) => counts[timeBin]
  }
  // Runs of a sorted list would give each subset a few lines of its own, and not a sample of all.
  const events = () =>
    list.rows <= MAX_HELD_EVENTS && isSorted(list, scanner)
      ? heldEvents({ room: list.rows, reach: window, binned: list.binned }, (add) => eachEvent(list, scanner, 1, add))
      : list
  return { lines, events: once(events), sinograms: holdsTimeBins(scanner, timing) ? sinograms : undefined }
}

/** Why a sinogram's time bins cannot be used, or else its prompts. */
function fromSinogram(read: (timeBin: number) => Float32Array, scanner: Scanner, timing: TimeOfFlight) {
  const found = { whole: true, negative: 0 }
  const lines = Array.from({ length: timing.bins }, (_, timeBin) => {
    const counts = read(timeBin)
    for (let at = 0; at < counts.length; at++) {
      if (!Number.isFinite(counts[at])) counts[at] = 0
      if (counts[at] < 0) found.negative -= counts[at]
      if (counts[at] !== Math.floor(counts[at])) found.whole = false
    }
    return lineSums(scanner, counts)
  })
  const total = sum(lines.map(sum))
  if (found.negative > 1e-3 * total) return 'some of them hold negative counts'
  if (holdsTimeBins(scanner, timing)) return { lines, sinograms: () => read }
  if (!found.whole || total > MAX_HELD_EVENTS) return 'they are too large to hold, and cannot be taken as single events'
  const list = { room: total + found.negative, reach: timing.bins * timing.width, binned: true }
  const events = () =>
    heldEvents(list, (add) => {
      for (let timeBin = 0; timeBin < timing.bins; timeBin++) {
        const [counts, time] = [read(timeBin), timeOfBin(timing, timeBin)]
        for (let at = 0; at < counts.length; at++)
          for (let left = counts[at]; left > 0 && left < Infinity; left--) add(at, time)
      }
    })
  return { lines, events: once(events) }
}

/** `randoms` is their share of the prompts. Nothing, with a warning, where the times cannot be used. */
export function timedPrompts(
  { events, timeBin }: Sinogram,
  scanner: Scanner,
  timing: TimeOfFlight,
  { randoms, warn }: { randoms: number; warn: Warn },
): TimedPrompts | undefined {
  if (events) return fromEvents(events, scanner, timing, randoms, warn)
  const prompts = fromSinogram((index) => timeBin!(scanner, index), scanner, timing)
  if (typeof prompts !== 'string') return prompts
  warn(summedWarning(timing, prompts))
}

export const summedWarning = ({ bins }: TimeOfFlight, reason: string): string =>
  `The ${bins} time-of-flight bins are summed, because ${reason}. The image is noisier than it would be with them.`
