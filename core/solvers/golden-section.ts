import type { Steps } from '../data/problem'
import { during } from '../data/progress'

const GOLDEN = (Math.sqrt(5) - 1) / 2

/**
 * Golden-section search (Kiefer): the best of `trials` places between `low` and `high`, for a score with one valley
 * that is slow to compute. Each trial is the best place mirrored in the bracket, low + high - best, and the worse of
 * the two becomes an end, so that the bracket shrinks by 0.618.
 */
export async function* goldenSection(
  score: (place: number) => Steps<number>,
  [low, high]: readonly [number, number],
  trials: number,
): Steps<number> {
  let best = { place: low + GOLDEN * (high - low), value: Infinity }
  for (let done = 0; done < trials; done++) {
    const place = done === 0 ? best.place : low + high - best.place
    const tried = { place, value: yield* during(done / trials, (done + 1) / trials, score(place), { keepCost: false }) }
    const better = tried.value < best.value ? tried : best
    const worse = better === tried ? best : tried
    if (worse.place < better.place) low = worse.place
    if (worse.place > better.place) high = worse.place
    best = better
    if (yield { done: done + 1, total: trials }) break
  }
  return best.place
}
