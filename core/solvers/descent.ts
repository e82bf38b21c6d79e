import { together, type DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { combined } from '../materials/matrix'
import type { Steps } from '../methods/method'

export type Images = readonly DeviceArray[]

/** A cost at some images, which must not change while it is in use. Its functions give new arrays. */
export interface SmoothPoint extends Disposable {
  readonly value: number
  gradient(): Images & Disposable
  /** The Hessian times a direction, or Fisher's information, which is never negative. */
  curve(direction: Images, fisher: boolean): Images & Disposable
}

export interface TwiceSmoothCost {
  at(images: Images): Promise<SmoothPoint>
}

export interface DescentOptions {
  readonly iterations: number
  readonly solver: 'gradient' | 'newton'
  /** A diagonal preconditioner: one factor for each image. */
  readonly scales: readonly number[]
  /** What to show of the images as they form. */
  preview(images: Images): DeviceArray
}

const ARMIJO = 1e-4
const MOST_HALVINGS = 30
const MOST_CG_STEPS = 6

const dot = (device: Device, a: Images, b: Images) => device.sum((x) => combined(x.a, x.b), { a, b })

const downhill = (device: Device, gradient: Images, scales: readonly number[]) =>
  together(device.mapMany((x) => x.gradient.map((part, m) => part.times(x.scales[m]).negated()), { gradient, scales }))

/** A few conjugate-gradient steps on H d = -gradient. It leaves on negative curvature; at once, with nothing. */
async function newtonDirection(device: Device, point: SmoothPoint, gradient: Images, scales: readonly number[]) {
  const found = together(gradient.map(({ shape }) => device.zeros(shape)))
  using residual = together(gradient.map((part) => device.copy(part)))
  using search = downhill(device, residual, scales)
  let size = -(await dot(device, residual, search))
  for (let step = 0; step < MOST_CG_STEPS && size > 0; step++) {
    using bent = point.curve(search, false)
    const curvature = await dot(device, search, bent)
    if (!(curvature > 0)) {
      if (step > 0) break
      found[Symbol.dispose]()
      return undefined
    }
    found.forEach((part, m) => device.addScaled(part, size / curvature, search[m]))
    residual.forEach((part, m) => device.addScaled(part, size / curvature, bent[m]))
    using steepest = downhill(device, residual, scales)
    const next = -(await dot(device, residual, steepest))
    device.updateMany(search, (x) => x.steepest.map((part, m) => part.plus(x.search[m].times(x.kept))), {
      steepest,
      search,
      kept: next / size,
    })
    size = next
  }
  return found
}

/** Gradient descent or Newton's method with backtracking, so the cost never rises. It takes over `start`. */
export async function* descent(
  device: Device,
  cost: TwiceSmoothCost,
  start: Images,
  options: DescentOptions,
): Steps<Images> {
  const { iterations, solver, scales, preview } = options
  let images = together(start)
  let point = await cost.at(images)
  let lastLength: number | undefined
  for (let done = 1; done <= iterations; done++) {
    using gradient = point.gradient()
    const newton = solver === 'newton' ? await newtonDirection(device, point, gradient, scales) : undefined
    using direction = newton ?? downhill(device, gradient, scales)
    const slope = await dot(device, gradient, direction)
    if (!(slope < 0)) break
    let length = newton ? 1 : 2 * (lastLength ?? 0)
    if (length === 0) {
      using bent = point.curve(direction, true)
      length = -slope / (await dot(device, direction, bent))
    }

    let accepted = false
    for (let halving = 0; halving < MOST_HALVINGS && !accepted; halving++) {
      const trial = together(
        device.mapMany((x) => x.images.map((image, m) => image.plus(x.direction[m].times(x.length))), {
          images,
          direction,
          length,
        }),
      )
      const there = await cost.at(trial)
      accepted = there.value <= point.value + ARMIJO * length * slope
      for (const spent of accepted ? [images, point] : [trial, there]) spent[Symbol.dispose]()
      if (accepted) [images, point] = [trial, there]
      else length /= 2
    }
    if (!accepted) break
    lastLength = newton ? undefined : length
    using image = preview(images)
    if (yield { done, total: iterations, cost: point.value, image }) break
  }
  point[Symbol.dispose]()
  return images
}
