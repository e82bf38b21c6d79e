import type { Images, OwnedImages } from '../../costs/smooth'
import { together } from '../../device/array'
import type { Optimizer } from './minimise'

const LBFGS_PAIRS = 5
const RANK_ONE_TERMS = 12

const release = (remembered: readonly Disposable[]) => together(remembered)[Symbol.dispose]()

/**
 * Limited-memory BFGS (named in §11.9), by Nocedal's two loops over the last few pairs (s, q). From v = g:
 *
 *     newest to oldest:   a_i = ⟨s_i, v⟩ / ⟨s_i, q_i⟩,   v ← v - a_i q_i
 *     newest pair:        d = -(⟨s, q⟩ / ⟨q, P q⟩) P v
 *     oldest to newest:   d ← d - (a_i + ⟨q_i, d⟩ / ⟨s_i, q_i⟩) s_i
 *
 * A line search along d follows. A pair is kept only if its curvature ⟨s, q⟩ is positive.
 */
export const lbfgs: Optimizer = (search) => {
  const pairs: { s: OwnedImages; q: OwnedImages; curvature: number }[] = []
  const forget = (count: number) => release(pairs.splice(0, count).flatMap(({ s, q }) => [s, q]))

  async function directionFor(gradient: Images): Promise<OwnedImages> {
    using rest = search.mix([1, gradient])
    const alphas: number[] = []
    for (const { s, q, curvature } of pairs.toReversed()) {
      alphas.unshift((await search.dot(s, rest)) / curvature)
      search.add(rest, -alphas[0], q)
    }
    const newest = pairs[pairs.length - 1]
    using plain = search.downhill(rest)
    const direction = search.mix([newest.curvature / (await search.steepness(newest.q)), plain])
    for (const [i, { s, q, curvature }] of pairs.entries())
      search.add(direction, -alphas[i] - (await search.dot(q, direction)) / curvature, s)
    return direction
  }

  return {
    async next(current, previous) {
      if (previous) {
        const s = search.difference(current.images, previous.images)
        const q = search.difference(current.gradient, previous.gradient)
        const curvature = await search.dot(s, q)
        if (curvature > 0) pairs.push({ s, q, curvature })
        else release([s, q])
        forget(pairs.length - LBFGS_PAIRS)
      }
      if (pairs.length > 0) {
        using direction = await directionFor(current.gradient)
        const move = await search.descend(current, direction, 1)
        if (move) return move.to
        forget(pairs.length)
      }
      using direction = search.downhill(current.gradient)
      return (await search.descend(current, direction))?.to
    },
    [Symbol.dispose]: () => forget(pairs.length),
  }
}

/**
 * The symmetric rank-one update of the preconditioner (Table 11.1), which tries whole steps x ← x - P_n g:
 *
 *     P_n v = P v + Σ_i ⟨w_i, v⟩ w_i / ⟨w_i, q_i⟩,   w_i = s_i - P_i q_i        (11.9.3)
 *
 * The sum runs from i = 0, where the book misprints 1. It starts afresh when its store is full.
 */
export const rankOne: Optimizer = (search) => {
  const terms: { w: OwnedImages; gain: number }[] = []
  const forget = () => release(terms.splice(0).map(({ w }) => w))

  async function downhill(gradient: Images): Promise<OwnedImages> {
    const direction = search.downhill(gradient)
    for (const { w, gain } of terms) search.add(direction, -gain * (await search.dot(w, gradient)), w)
    return direction
  }

  return {
    async next(current, previous) {
      if (terms.length === RANK_ONE_TERMS) forget()
      if (previous) {
        using q = search.difference(current.gradient, previous.gradient)
        using expected = await downhill(q)
        const w = search.mix([1, current.images], [-1, previous.images], [1, expected])
        const wq = await search.dot(w, q)
        const ww = await search.dot(w, w)
        const qq = await search.dot(q, q)
        if (wq ** 2 > 1e-16 * ww * qq) terms.push({ w, gain: 1 / wq })
        else release([w])
      }
      using direction = await downhill(current.gradient)
      const move = await search.backtrack(current, direction, 1)
      if (move) return move.to
      forget()
      using plain = search.downhill(current.gradient)
      return (await search.backtrack(current, plain, 1))?.to
    },
    [Symbol.dispose]: forget,
  }
}
