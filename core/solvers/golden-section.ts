import type { Steps } from '../data/problem'
import { during } from '../data/progress'

const GOLDEN = (Math.sqrt(5) - 1) / 2

/** The best of `trials` places between `low` and `high`, for a score with one valley that is slow to compute. */
export async function* goldenSection(
  score: (place: number) => Steps<number>,
  [low, high]: readonly [number, number],
  trials: number,
): Steps<number> {
  let best = { place: low + GOLDEN * (high - low), value: Infinity }
  for (let done = 0; done < trials; done++) {
    const place = done === 0 ? best.place : low + high - best.place
    const tried = { place, value: yield* during(done / trials, (done + 1) / trials, score(place), { keepCost: false }) }
    const [better, worse] = tried.value < best.value ? [tried, best] : [best, tried]
    if (worse.place < better.place) low = worse.place
    if (worse.place > better.place) high = worse.place
    best = better
    if (yield { done: done + 1, total: trials }) break
  }
  return best.place
}
