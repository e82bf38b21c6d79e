import { combined } from '../../costs/operators/algebra'
import type { Images, OwnedImages } from '../../costs/smooth'
import { DeviceScalar } from '../../device/array'
import { Value, select } from '../../device/formula/value'
import type { Optimizer } from './minimise'

/**
 * The inner products that the formulas are made of, with g the gradient, p = P g, q = g - g₋, d the last direction and
 * h = H₋ d. `last` is ⟨g₋, P g₋⟩.
 */
const PRODUCTS = ['gp', 'last', 'qp', 'qPq', 'qd', 'gd', 'hp', 'hd'] as const

type Products = Record<(typeof PRODUCTS)[number], Value>

function productsOf(x: Record<'g' | 'previous' | 'd' | 'h' | 'scales', Value[]>): Value[] {
  const { g, previous, d, h } = x
  const scaled = (parts: Value[]) => parts.map((part, m) => part.times(x.scales[m]))
  const [p, q] = [scaled(g), g.map((part, m) => part.minus(previous[m]))]
  const pairs = {
    gp: [g, p],
    last: [previous, scaled(previous)],
    qp: [q, p],
    qPq: [q, scaled(q)],
    qd: [q, d],
    gd: [g, d],
    hp: [h, p],
    hd: [h, d],
  }
  return PRODUCTS.map((name) => combined(pairs[name][0], pairs[name][1]))
}

/**
 * γ, the weight of the last direction. In order, they are (11.8.7), (11.8.12), (11.8.6), (11.8.11), (11.8.13) and
 * (11.8.3). They agree on a quadratic cost.
 */
export const CONJUGACIES = {
  'polak-ribiere': ({ qp, last }) => qp.over(last),
  'fletcher-reeves': ({ gp, last }) => gp.over(last),
  'hestenes-stiefel': ({ qp, qd }) => qp.over(qd),
  'dai-yuan': ({ gp, qd }) => gp.over(qd),
  'hager-zhang': ({ qp, qPq, qd, gd }) => qp.minus(qPq.times(2).over(qd).times(gd)).over(qd),
  daniel: ({ hp, hd }) => hp.over(hd),
} satisfies Record<string, (products: Products) => Value>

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
    const { device, scales } = search

    /** It stays on the device. */
    function weightOfLast(g: Images, previous: Images, { d, hessianProduct: h = d }: NonNullable<typeof last>) {
      using sums = device.addUp(device.sums(PRODUCTS.length), productsOf, { g, previous, d, h, scales })
      const weight = (x: { sums: Value[] }) => {
        const products = Object.fromEntries(PRODUCTS.map((name, at) => [name, x.sums[at]])) as Products
        const gamma = CONJUGACIES[conjugacy](products)
        const descends = gamma.times(products.gd).below(products.gp)
        return [select(gamma.above(0).times(gamma.below(1e37)).times(descends), gamma, 0)]
      }
      return new DeviceScalar(device.scalars(1, weight, { sums }))
    }

    return {
      async next(current, previous) {
        using downhill = search.downhill(current.gradient)
        using gamma = last && previous && weightOfLast(current.gradient, previous.gradient, last)
        for (const weight of gamma ? [gamma, 0] : [0]) {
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
