import type { OwnedImages } from '../../costs/smooth'
import { ratioOrZero, total } from '../../device/formula/value'
import type { Earlier, Optimizer } from './minimise'
import type { Iterate, Search } from './search'

/** The curvature met between two iterates, as a share of the bound that the preconditioner stands for. */
async function shareOfBound({ device, scales }: Search, now: Iterate, before: Earlier): Promise<number> {
  const [met, allowed] = await device.reduce(
    'sum',
    (x) => {
      const moved = x.images.map((image, m) => image.minus(x.earlier[m]))
      return [
        total(moved.map((part, m) => part.times(x.gradient[m].minus(x.earlierGradient[m])))),
        total(moved.map((part, m) => ratioOrZero(part.squared(), x.scales[m]))),
      ]
    },
    { images: now.images, earlier: before.images, gradient: now.gradient, earlierGradient: before.gradient, scales },
  )
  return met / allowed
}

/**
 * Nesterov's fast gradient method, or Kim and Fessler's optimised one. The iterates are the points that look ahead,
 * but for the fast method's last. A Poisson cost has no true bound on its curvature, so where the one given proves
 * too low, the step shrinks and the momentum starts afresh.
 */
export const momentum =
  (kind: 'fast' | 'optimised'): Optimizer =>
  (search) => {
    let settled: OwnedImages | undefined
    let [t, length] = [1, 1]
    return {
      async next(now, before, isLast) {
        const share = before ? await shareOfBound(search, now, before) : 0
        if (share * length > 1.01) [t, length] = [1, 1 / (1.2 * share)]
        using direction = search.downhill(now.gradient)
        using previous = settled
        settled = search.mix([1, now.images], [length, direction])
        const next = (1 + Math.sqrt(1 + (isLast ? 8 : 4) * t * t)) / 2
        const kept = isLast && kind === 'fast' ? 0 : (t - 1) / next
        const extra = kind === 'fast' ? 0 : t / next
        t = next
        return search.at(search.mix([1 + kept, settled], [-kept, previous ?? settled], [extra * length, direction]))
      },
      [Symbol.dispose]: () => settled?.[Symbol.dispose](),
    }
  }
