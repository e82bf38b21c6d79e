import type { Images } from '../costs/smooth'
import type { Steps } from '../data/problem'
import { together } from '../device/array'
import type { Device } from '../device/device'

export interface FistaProblem {
  /** Moves `images` by one projected gradient step, in place. Resolves to the cost where they stood. */
  step(images: Images): Promise<number>
  readonly iterations: number
}

/**
 * Accelerated projected gradient: minimises a smooth cost on a convex set, over several images, in place.
 *
 *     xₖ = step(yₖ),   tₖ₊₁ = (1 + √(1 + 4tₖ²)) / 2,   yₖ₊₁ = xₖ + (tₖ - 1) / tₖ₊₁ · (xₖ - xₖ₋₁)
 *
 * x is `images` and y their extrapolation, from y₁ = x₀ and t₁ = 1. The cost need not fall each time.
 *
 * Beck and Teboulle's FISTA.
 */
export async function* fista(device: Device, images: Images, { step, iterations }: FistaProblem): Steps<void> {
  using extrapolated = together(images.map((image) => device.copy(image)))
  let t = 1
  for (let done = 1; done <= iterations; done++) {
    const cost = await step(extrapolated)
    const nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2
    device.updateMany(
      [...images, ...extrapolated],
      (x) => [
        ...x.extrapolated,
        ...x.extrapolated.map((stepped, m) => stepped.plus(stepped.minus(x.images[m]).times(x.momentum))),
      ],
      { images, extrapolated: [...extrapolated], momentum: (t - 1) / nextT },
    )
    t = nextT
    if (yield { done, total: iterations, cost, image: images[0] }) break
  }
}
