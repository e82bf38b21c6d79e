import { spread } from '../../../core/base/numbers'

const MAX_READS = 8
const ENOUGH_MS = 250

/** Seconds to read one of `count` views or images. It is the best of several, since one pause would be multiplied. */
export async function secondsToRead(count: number, read: (index: number) => Promise<unknown>): Promise<number> {
  const first = performance.now()
  let best = Infinity
  for (const [place, index] of spread(count, MAX_READS).entries()) {
    const started = performance.now()
    if (place >= 2 && started > first + ENOUGH_MS) break
    await read(index)
    best = Math.min(best, (performance.now() - started) / 1000)
  }
  return best
}
