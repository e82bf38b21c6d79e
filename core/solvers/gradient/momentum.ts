import type { OwnedImages } from '../../costs/smooth'
import { ratioOrZero, total } from '../../device/formula/value'
import type { Earlier, Optimizer } from './minimise'
import type { Iterate, Search } from './search'

/** The curvature met between two iterates, as a share of the bound that the preconditioner stands for. */
async function curvatureRatio({ device, scales }: Search, current: Iterate, previous: Earlier): Promise<number> {
  const [curvature, bound] = await device.reduce(
    'sum',
    (x) => {
      const moved = x.images.map((image, m) => image.minus(x.previousImages[m]))
      return [
        total(moved.map((part, m) => part.times(x.gradient[m].minus(x.previousGradient[m])))),
        total(moved.map((part, m) => ratioOrZero(part.squared(), x.scales[m]))),
      ]
    },
    {
      images: current.images,
      previousImages: previous.images,
      gradient: current.gradient,
      previousGradient: previous.gradient,
      scales,
    },
  )
  return curvature / bound
}

/**
 * Nesterov's fast gradient method (§11.7.2), or Kim and Fessler's optimised one, which adds the last term:
 *
 *     t⁺ = (1 + √(1 + 4t²)) / 2,   x⁺ = z - α P ∇Ψ(z),   z⁺ = x⁺ + (t - 1) / t⁺ (x⁺ - x) + t / t⁺ (x⁺ - z)
 *
 * x is `stepped`, and t and α start at 1. The iterates are the extrapolated points z, but the fast method's last is x⁺;
 * the optimised one's last has 8t² for 4t². A Poisson cost has no true bound on its curvature, so where the one given
 * proves too low, α shrinks and t returns to 1.
 */
export const momentum =
  (kind: 'fast' | 'optimised'): Optimizer =>
  (search) => {
    let stepped: OwnedImages | undefined
    let t = 1
    let length = 1
    return {
      async next(current, previous, isLast) {
        const ratio = previous ? await curvatureRatio(search, current, previous) : 0
        if (ratio * length > 1.01) {
          t = 1
          length = 1 / (1.2 * ratio)
        }
        using direction = search.downhill(current.gradient)
        using lastStepped = stepped
        stepped = search.mix([1, current.images], [length, direction])
        const nextT = (1 + Math.sqrt(1 + (isLast ? 8 : 4) * t * t)) / 2
        const momentumWeight = isLast && kind === 'fast' ? 0 : (t - 1) / nextT
        const gradientWeight = kind === 'fast' ? 0 : t / nextT
        t = nextT
        return search.at(
          search.mix(
            [1 + momentumWeight, stepped],
            [-momentumWeight, lastStepped ?? stepped],
            [gradientWeight * length, direction],
          ),
        )
      },
      [Symbol.dispose]: () => stepped?.[Symbol.dispose](),
    }
  }
