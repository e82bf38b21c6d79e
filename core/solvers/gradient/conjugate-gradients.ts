import type { Images, OwnedImages } from '../../costs/smooth'
import type { Optimizer } from './minimise'
import type { Search } from './search'

/** What the formulas are made of, with g the gradient, p = P g, q = g - g₋, and d the last direction. */
interface ConjugacyTerms {
  readonly search: Search
  readonly g: Images
  readonly previousGradient: Images
  /** -p */
  readonly downhill: Images
  readonly q: Images
  readonly d: Images
  /** H₋ d */
  readonly hessianProduct?: Images
}

/**
 * γ, the weight of the last direction. In order, they are (11.8.7), (11.8.12), (11.8.6), (11.8.11), (11.8.13) and
 * (11.8.3). They agree on a quadratic cost.
 */
export const CONJUGACIES = {
  'polak-ribiere': async ({ search, q, downhill, previousGradient }) =>
    -(await search.dot(q, downhill)) / (await search.steepness(previousGradient)),
  'fletcher-reeves': async ({ search, g, previousGradient }) =>
    (await search.steepness(g)) / (await search.steepness(previousGradient)),
  'hestenes-stiefel': async ({ search, q, downhill, d }) => -(await search.dot(q, downhill)) / (await search.dot(q, d)),
  'dai-yuan': async ({ search, g, q, d }) => (await search.steepness(g)) / (await search.dot(q, d)),
  async 'hager-zhang'({ search, g, q, downhill, d }) {
    const curvature = await search.dot(q, d)
    const zeta = (2 * (await search.steepness(q))) / curvature
    return -((await search.dot(q, downhill)) + zeta * (await search.dot(d, g))) / curvature
  },
  daniel: async ({ search, hessianProduct, downhill, d }) =>
    -(await search.dot(hessianProduct!, downhill)) / (await search.dot(hessianProduct!, d)),
} satisfies Record<string, (terms: ConjugacyTerms) => Promise<number>>

/**
 * Preconditioned conjugate gradients (11.8.14 to 11.8.16), with γ from `CONJUGACIES`:
 *
 *     d ← -P g + max(γ, 0) d,   α = argmin Ψ(x + α d),   x ← x + α d
 *
 * It starts afresh, with γ = 0, wherever that direction does not descend.
 */
export const conjugateGradients =
  (conjugacy: keyof typeof CONJUGACIES = 'polak-ribiere'): Optimizer =>
  (search) => {
    let last: { d: OwnedImages; hessianProduct?: OwnedImages } | undefined
    const forget = () => [last?.d, last?.hessianProduct].forEach((images) => images?.[Symbol.dispose]())
    return {
      async next(current, previous) {
        using downhill = search.downhill(current.gradient)
        let gamma = 0
        if (last && previous) {
          const g = current.gradient
          const previousGradient = previous.gradient
          using q = search.difference(g, previousGradient)
          gamma = await CONJUGACIES[conjugacy]({ search, g, previousGradient, downhill, q, ...last })
        }
        for (const weight of gamma > 0 && gamma < Infinity ? [gamma, 0] : [0]) {
          const d = search.mix([1, downhill], [weight, last?.d ?? downhill])
          const move = await search.descend(current, d)
          forget()
          last = { d, hessianProduct: conjugacy === 'daniel' ? current.point.curve(d, true) : undefined }
          if (move) return move.to
        }
        return undefined
      },
      [Symbol.dispose]: forget,
    }
  }
