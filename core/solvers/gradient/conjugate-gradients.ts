import type { Images, OwnedImages } from '../../costs/smooth'
import type { Optimizer } from './minimise'
import type { Search } from './search'

/** What the formulas are made of, with g the gradient, p = P g, q = g - g₋, and d the last direction. */
interface Turn {
  readonly search: Search
  readonly g: Images
  readonly earlier: Images
  /** -p */
  readonly downhill: Images
  readonly q: Images
  readonly d: Images
  /** H₋ d */
  readonly hessianProduct?: Images
}

/** How much of the last direction to keep. They agree on a quadratic cost. */
export const CONJUGACIES = {
  'polak-ribiere': async ({ search, q, downhill, earlier }) =>
    -(await search.dot(q, downhill)) / (await search.steepness(earlier)),
  'fletcher-reeves': async ({ search, g, earlier }) => (await search.steepness(g)) / (await search.steepness(earlier)),
  'hestenes-stiefel': async ({ search, q, downhill, d }) => -(await search.dot(q, downhill)) / (await search.dot(q, d)),
  'dai-yuan': async ({ search, g, q, d }) => (await search.steepness(g)) / (await search.dot(q, d)),
  async 'hager-zhang'({ search, g, q, downhill, d }) {
    const rise = await search.dot(q, d)
    const zeta = (2 * (await search.steepness(q))) / rise
    return -((await search.dot(q, downhill)) + zeta * (await search.dot(d, g))) / rise
  },
  daniel: async ({ search, hessianProduct, downhill, d }) =>
    -(await search.dot(hessianProduct!, downhill)) / (await search.dot(hessianProduct!, d)),
} satisfies Record<string, (turn: Turn) => Promise<number>>

/** Preconditioned conjugate gradients. It starts afresh wherever the conjugate direction does not descend. */
export const conjugateGradients =
  (conjugacy: keyof typeof CONJUGACIES = 'polak-ribiere'): Optimizer =>
  (search) => {
    let last: { d: OwnedImages; hessianProduct?: OwnedImages } | undefined
    const forget = () => [last?.d, last?.hessianProduct].forEach((images) => images?.[Symbol.dispose]())
    return {
      async next(now, before) {
        using downhill = search.downhill(now.gradient)
        let kept = 0
        if (last && before) {
          const [g, earlier] = [now.gradient, before.gradient]
          using q = search.difference(g, earlier)
          kept = await CONJUGACIES[conjugacy]({ search, g, earlier, downhill, q, ...last })
        }
        for (const share of kept > 0 && kept < Infinity ? [kept, 0] : [0]) {
          const d = search.mix([1, downhill], [share, last?.d ?? downhill])
          const move = await search.descend(now, d)
          forget()
          last = { d, hessianProduct: conjugacy === 'daniel' ? now.point.curve(d, true) : undefined }
          if (move) return move.to
        }
        return undefined
      },
      [Symbol.dispose]: forget,
    }
  }
