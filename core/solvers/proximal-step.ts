import { sum } from '../base/numbers'
import type { InnerStop, ProximalMap, SmoothCost } from '../costs/composite'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { select, abs, type Value } from '../device/formula/value'

/** An image with its projection and its smooth cost. It owns both arrays. */
export class Point implements Disposable {
  private slope?: DeviceArray
  private value?: Promise<number>

  constructor(
    private readonly cost: SmoothCost,
    readonly image: DeviceArray,
    readonly projection: DeviceArray,
  ) {}

  /** Asked for once, and only when it is needed, so that it can come back from a card together with other numbers. */
  get smooth(): Promise<number> {
    return (this.value ??= this.cost.value(this.projection))
  }

  /** For a cost that has changed. */
  revalue(smooth: number): void {
    this.value = Promise.resolve(smooth)
  }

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

  pointAt(image: DeviceArray, projection = this.cost.project(image)): Point {
    return new Point(this.cost, image, projection)
  }

  /** f = L + r */
  async total({ smooth, image }: Point): Promise<number> {
    return sum(await Promise.all([smooth, this.prox.value(image)]))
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

  /** The allowed point nearest to current + momentum (current - previous). On the CPU only clipping costs a projection. */
  async extrapolated(current: Point, previous: Point, momentum: number): Promise<Point> {
    const { device, prox } = this
    const images = { current: current.image, previous: previous.image, momentum }
    const image = device.map((x) => prox.constraint(extrapolation(x)), images)
    const clipping = () =>
      device.sum((x) => prox.constraint(extrapolation(x)).minus(extrapolation(x)).squared(), images)
    if (device.stallsOnReads || (await clipping()) > 0) return this.pointAt(image)
    return this.pointAt(
      image,
      device.map(extrapolation, { current: current.projection, previous: previous.projection, momentum }),
    )
  }

  async descended({ image, gradient }: Point, step: number, stop: InnerStop): Promise<Point> {
    // Outside L's domain the slope is no number, and would spoil what the proximal map keeps for its next call.
    using moved = this.device.map(
      (x) => select(abs(x.gradient).below(1e38), x.image.minus(x.gradient.times(x.step)), x.image),
      { image, gradient, step },
    )
    return this.pointAt(await this.prox.apply(moved, step, stop))
  }

  /** Whether the parabola that the step assumes at `from` lies above L at `to`. */
  async isMajorised(from: Point, to: Point, step: number): Promise<boolean> {
    const move = this.device.reduce(
      'sum',
      (x) => [x.to.minus(x.from).times(x.gradient), x.to.minus(x.from).squared()],
      { from: from.image, to: to.image, gradient: from.gradient },
    )
    const [[along, length], before, after] = await Promise.all([move, from.smooth, to.smooth])
    return after <= before + along + length / (2 * step) + SLACK * Math.abs(before)
  }
}
