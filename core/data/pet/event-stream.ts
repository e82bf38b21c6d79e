import { clamp, goldenPlace } from '../../base/numbers'
import { planeCount, type Scanner } from '../../geometry/pet/scanner'
import { eventBlock, type EventBlock, type EventList } from './events'

/** Events that are read, sorted and projected together. */
const BATCH = 2 ** 20

/** The most rows that go to a subset in one piece, and the fewest pieces that it gets. */
const [MAX_RUN, MIN_RUNS] = [1024, 64]

/** The prompts of one of `parts` equal shares of the rows, which are dealt in short runs. The block is reused. */
export function* dealtBlocks(list: EventList, scanner: Scanner, part = 0, parts = 1): Generator<EventBlock> {
  const { rows } = list
  const run = clamp(Math.floor(rows / (parts * MIN_RUNS)), 1, parts === 1 ? BATCH : MAX_RUN)
  const [read, block] = [list.reader(scanner), eventBlock(Math.min(BATCH, Math.ceil(rows / parts)) + run)]
  for (let round = 0; round < rows; round += parts * run) {
    const each = Math.min(run, (rows - round) / parts)
    const [first, end] = [part, part + 1].map((edge) => round + Math.floor(edge * each))
    if (end > first) read(first, end - first, block)
    if (block.count < BATCH) continue
    yield block
    block.count = 0
  }
  if (block.count > 0) yield block
}

/** Whether neighbours in a list share more than they would by chance, as in a table that was made from a sinogram. */
export function isSorted(list: EventList, scanner: Scanner): boolean {
  const block = eventBlock(Math.min(list.rows, 8 * MAX_RUN))
  list.reader(scanner)((list.rows - block.bins.length) >> 1, block.bins.length, block)
  const planes = planeCount(scanner)
  const keys = [
    (at: number) => block.bins[at] % planes,
    (at: number) => Math.floor(block.bins[at] / planes) % scanner.bins,
    (at: number) => Math.floor(block.bins[at] / planes / scanner.bins),
  ]
  return keys.some((key) => {
    let alike = 0
    for (let at = 1; at < block.count; at++) if (key(at) === key(at - 1)) alike++
    return alike > block.count / 2
  })
}

const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b))

/**
 * A list in memory, of at most `room` events that `fill` adds, with times up to `reach`. Its rows step through them by
 * the golden section, so that any run of rows is a fair sample, in whatever order they came.
 */
export function heldEvents(
  { room, reach, binned }: { room: number; reach: number; binned: boolean },
  fill: (add: (bin: number, time: number) => void) => void,
): EventList {
  const [bins, times, tick] = [new Int32Array(room), new Int16Array(room), reach / 32767]
  let rows = 0
  fill((bin, time) => {
    bins[rows] = bin
    times[rows++] = Math.round(clamp(time, -reach, reach) / tick)
  })
  let stride = Math.ceil(goldenPlace(1) * rows)
  while (rows > 0 && divisor(rows, stride) > 1) stride++
  const read = (first: number, count: number, into: EventBlock) => {
    for (let at = Number((BigInt(first) * BigInt(stride)) % BigInt(rows)), left = count; left > 0; left--) {
      into.bins[into.count] = bins[at]
      into.times[into.count++] = times[at] * tick
      at = (at + stride) % rows
    }
  }
  return { rows, binned, reader: () => read }
}
