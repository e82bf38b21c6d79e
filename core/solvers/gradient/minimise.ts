import type { Images, TwiceSmoothCost } from '../../costs/smooth'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { Search, type Iterate, type Scales } from './search'

/** The iterate before this one. Its projections are already freed. */
export type Earlier = Pick<Iterate, 'images' | 'gradient'>

/** One run of an optimiser. It owns only what it remembers. */
export interface Stepper extends Partial<Disposable> {
  /** The next iterate, or nothing where it finds no lower one. */
  next(current: Iterate, previous: Earlier | undefined, isLast: boolean): Promise<Iterate | undefined>
}

export type Optimizer = (search: Search) => Stepper

export interface MinimiseOptions {
  readonly optimizer: Optimizer
  readonly iterations: number
  /** Optimisers with a fixed step take these as the inverse of a bound on the curvature. */
  readonly scales: Scales
  /** The most slopes that a line search takes. With 1 it goes to the foot of the cost's own parabola. */
  readonly lineSteps?: number
  /** It stops once the gradient is this share of the first. */
  readonly tolerance?: number
  /** What to show of the images as they form, as a new array. By default, the first image. */
  preview?(images: Images): DeviceArray
}

/**
 * Minimises a smooth cost Ψ(x) with no constraint, taking over `start`. Each cost given is that of the image given.
 *
 * The optimisers follow "Optimization by general-purpose methods", chapter 11 of a draft book, whose numbers they cite.
 * In all of them g = ∇Ψ(x), H is the Hessian, P the diagonal preconditioner `scales`, d a direction and α a step
 * length. A subscript ₋ marks the previous iterate; s = x - x₋ and q = g - g₋.
 */
export async function* minimise(
  device: Device,
  cost: TwiceSmoothCost,
  start: Images,
  { optimizer, iterations, scales, lineSteps, tolerance = 1e-5, preview }: MinimiseOptions,
): Steps<Images> {
  const search = new Search(device, cost, scales, lineSteps)
  const stepper = optimizer(search)
  let current = await search.at(start)
  let previous: Iterate | undefined
  let threshold: number | undefined
  for (let done = 1; done <= iterations; done++) {
    const isSettled = search
      .steepness(current.gradient)
      .then((steepness) => steepness <= (threshold ??= tolerance ** 2 * steepness))
    // A card goes on meanwhile.
    if (!device.stallsOnReads && (await isSettled)) break
    const [settled, next] = await Promise.all([isSettled, stepper.next(current, previous, done === iterations)])
    if (settled) next?.[Symbol.dispose]()
    if (settled || !next) break
    previous?.[Symbol.dispose]()
    current.point[Symbol.dispose]()
    previous = current
    current = next
    using shown = preview?.(current.images)
    if (yield { done, total: iterations, cost: current.point.value, image: shown ?? current.images[0] }) break
  }
  const images = current.images.map((image) => device.copy(image))
  for (const spent of [stepper, previous, current]) spent?.[Symbol.dispose]?.()
  return images
}
