import type { Images, OwnedImages } from '../../costs/smooth'
import { together } from '../../device/array'
import type { Optimizer } from './minimise'

const LBFGS_PAIRS = 5
const RANK_ONE_TERMS = 12

const release = (remembered: readonly Disposable[]) => together(remembered)[Symbol.dispose]()

/** Limited-memory BFGS, from the last few steps s and the changes q that they made in the gradient. */
export const lbfgs: Optimizer = (search) => {
  const pairs: { s: OwnedImages; q: OwnedImages; rise: number }[] = []
  const forget = (count: number) => release(pairs.splice(0, count).flatMap(({ s, q }) => [s, q]))

  async function directionFor(gradient: Images): Promise<OwnedImages> {
    using rest = search.mix([1, gradient])
    const shares: number[] = []
    for (const { s, q, rise } of pairs.toReversed()) {
      shares.unshift((await search.dot(s, rest)) / rise)
      search.add(rest, -shares[0], q)
    }
    const newest = pairs[pairs.length - 1]
    using plain = search.downhill(rest)
    const direction = search.mix([newest.rise / (await search.steepness(newest.q)), plain])
    for (const [i, { s, q, rise }] of pairs.entries())
      search.add(direction, -shares[i] - (await search.dot(q, direction)) / rise, s)
    return direction
  }

  return {
    async next(now, before) {
      if (before) {
        const [s, q] = [search.difference(now.images, before.images), search.difference(now.gradient, before.gradient)]
        const rise = await search.dot(s, q)
        if (rise > 0) pairs.push({ s, q, rise })
        else release([s, q])
        forget(pairs.length - LBFGS_PAIRS)
      }
      if (pairs.length > 0) {
        using direction = await directionFor(now.gradient)
        const move = await search.descend(now, direction, 1)
        if (move) return move.to
        forget(pairs.length)
      }
      using direction = search.downhill(now.gradient)
      return (await search.descend(now, direction))?.to
    },
    [Symbol.dispose]: () => forget(pairs.length),
  }
}

/** The symmetric rank-one update of the preconditioner, with whole steps. It starts afresh when its store is full. */
export const rankOne: Optimizer = (search) => {
  const terms: { w: OwnedImages; gain: number }[] = []
  const forget = () => release(terms.splice(0).map(({ w }) => w))

  async function downhill(gradient: Images): Promise<OwnedImages> {
    const direction = search.downhill(gradient)
    for (const { w, gain } of terms) search.add(direction, -gain * (await search.dot(w, gradient)), w)
    return direction
  }

  return {
    async next(now, before) {
      if (terms.length === RANK_ONE_TERMS) forget()
      if (before) {
        using q = search.difference(now.gradient, before.gradient)
        using expected = await downhill(q)
        const w = search.mix([1, now.images], [-1, before.images], [1, expected])
        const [along, ...squares] = [await search.dot(w, q), await search.dot(w, w), await search.dot(q, q)]
        if (along ** 2 > 1e-16 * squares[0] * squares[1]) terms.push({ w, gain: 1 / along })
        else release([w])
      }
      using direction = await downhill(now.gradient)
      const move = await search.backtrack(now, direction, 1)
      if (move) return move.to
      forget()
      using plain = search.downhill(now.gradient)
      return (await search.backtrack(now, plain, 1))?.to
    },
    [Symbol.dispose]: forget,
  }
}
