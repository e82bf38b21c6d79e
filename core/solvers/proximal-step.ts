import type { InnerStop, ProximalMap, SmoothCost } from '../costs/composite'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Value } from '../device/formula/value'

/** An image with its projection and its smooth cost. It owns both arrays. */
export class Point implements Disposable {
  private slope?: DeviceArray

  constructor(
    private readonly cost: SmoothCost,
    readonly image: DeviceArray,
    readonly projection: DeviceArray,
    public smooth: number,
  ) {}

  /** Computed once, so backtracking without momentum needs no further back projection. */
  get gradient(): DeviceArray {
    return (this.slope ??= this.cost.gradient(this.projection))
  }

  forgetGradient(): void {
    this.slope?.[Symbol.dispose]()
    this.slope = undefined
  }

  [Symbol.dispose](): void {
    for (const array of [this.image, this.projection, this.slope]) array?.[Symbol.dispose]()
  }
}

/** Rounding moves a float32 cost by about this share. Without the allowance, steps would shrink on noise. */
const SLACK = 1e-6

/** The trial move that measures the first step, as a share of the image's length. */
const PROBE = 1e-2

const extrapolation = (x: { current: Value; previous: Value; momentum: Value }) =>
  x.current.plus(x.current.minus(x.previous).times(x.momentum))

/**
 * The parts of a proximal gradient step on f = L + r, where L is smooth and β is the step's length:
 *
 *     x⁺ = argmin over z of ‖z - (x - β ∇L(x))‖² / 2 + β r(z)         `descended`
 *     L(x⁺) ≤ L(x) + (x⁺ - x)ᵀ∇L(x) + ‖x⁺ - x‖² / 2β                  `isMajorised`
 *
 * Gu, "Convex-set-constrained sparse signal recovery" (2017), (2.20e) and (2.21).
 */
export class ProximalSteps {
  constructor(
    private readonly device: Device,
    private readonly cost: SmoothCost,
    private readonly prox: ProximalMap,
  ) {}

  async pointAt(image: DeviceArray, projection = this.cost.project(image)): Promise<Point> {
    return new Point(this.cost, image, projection, await this.cost.value(projection))
  }

  /** f = L + r */
  async total({ smooth, image }: Point): Promise<number> {
    return smooth + (await this.prox.value(image))
  }

  async distance(a: DeviceArray, b: DeviceArray): Promise<number> {
    return Math.sqrt(await this.device.sum((x) => x.a.minus(x.b).squared(), { a, b }))
  }

  /** Barzilai and Borwein's step: the inverse curvature along a short allowed move downhill. */
  async firstStep(from: Point): Promise<number> {
    const { device, cost, prox } = this
    const { image, gradient } = from
    const slope = Math.sqrt(await device.dot(gradient, gradient))
    if (!(slope > 0)) return 1
    const probe = (PROBE * (Math.sqrt(await device.dot(image, image)) || 1)) / slope
    using moved = device.map((x) => prox.constraint(x.image.minus(x.gradient.times(x.probe))), {
      image,
      gradient,
      probe,
    })
    using projection = cost.project(moved)
    using movedGradient = cost.gradient(projection)
    const [length, curvature] = await device.reduce(
      'sum',
      (x) => [x.moved.minus(x.image).squared(), x.moved.minus(x.image).times(x.movedGradient.minus(x.gradient))],
      { image, gradient, moved, movedGradient },
    )
    return length > 0 && curvature > 0 && Number.isFinite(curvature) ? length / curvature : probe
  }

  /** The allowed point nearest to current + momentum (current - previous). Only clipping costs a projection. */
  async extrapolated(current: Point, previous: Point, momentum: number): Promise<Point> {
    const { device, prox } = this
    const images = { current: current.image, previous: previous.image, momentum }
    const image = device.map((x) => prox.constraint(extrapolation(x)), images)
    const clipped = await device.sum((x) => prox.constraint(extrapolation(x)).minus(extrapolation(x)).squared(), images)
    if (clipped > 0) return this.pointAt(image)
    return this.pointAt(
      image,
      device.map(extrapolation, { current: current.projection, previous: previous.projection, momentum }),
    )
  }

  async descended({ image, gradient }: Point, step: number, stop: InnerStop): Promise<Point> {
    using moved = this.device.map((x) => x.image.minus(x.gradient.times(x.step)), { image, gradient, step })
    return await this.pointAt(await this.prox.apply(moved, step, stop))
  }

  /** Whether the parabola that the step assumes at `from` lies above L at `to`. */
  async isMajorised(from: Point, to: Point, step: number): Promise<boolean> {
    const [along, length] = await this.device.reduce(
      'sum',
      (x) => [x.to.minus(x.from).times(x.gradient), x.to.minus(x.from).squared()],
      { from: from.image, to: to.image, gradient: from.gradient },
    )
    return to.smooth <= from.smooth + along + length / (2 * step) + SLACK * Math.abs(from.smooth)
  }
}
