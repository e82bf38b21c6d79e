import type { Images } from '../costs/smooth'
import type { Steps } from '../data/problem'
import { together } from '../device/array'
import type { Device } from '../device/device'

export interface FistaProblem {
  /** Moves `images` by one projected gradient step, in place. Resolves to the cost where they stood. */
  step(images: Images): Promise<number>
  readonly iterations: number
}

/** Beck and Teboulle's accelerated projected gradient, over several images, in place. Its cost need not fall each time. */
export async function* fista(device: Device, images: Images, { step, iterations }: FistaProblem): Steps<void> {
  using ahead = together(images.map((image) => device.copy(image)))
  let t = 1
  for (let done = 1; done <= iterations; done++) {
    const cost = await step(ahead)
    const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2
    device.updateMany(
      [...images, ...ahead],
      (x) => [...x.ahead, ...x.ahead.map((stepped, m) => stepped.plus(stepped.minus(x.images[m]).times(x.momentum)))],
      { images, ahead: [...ahead], momentum: (t - 1) / next },
    )
    t = next
    if (yield { done, total: iterations, cost, image: images[0] }) break
  }
}
