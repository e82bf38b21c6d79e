import { together, type DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Value } from '../device/formula/value'
import type { Constraint, InnerStop, ProximalMap } from './composite'

export type Dual = readonly DeviceArray[]

/** Ψ in the penalty ‖Ψᵀx‖₁, with the constraint that goes with it. A dual variable p has no entry longer than 1. */
export interface Sparsifier {
  readonly constraint: Constraint
  /** ‖Ψ‖², or a bound on it. */
  readonly squaredNorm: number
  /** Whether Ψᵀx = 0 for every flat image, and not only for the empty one. */
  readonly ignoresLevel: boolean
  /** p = 0 */
  newDual(): Dual & Disposable
  /** ‖Ψᵀx‖₁ */
  norm(image: DeviceArray): Promise<number>
  /** ‖Ψᵀx‖₁ - xᵀΨp, then ‖Ψᵀx‖₁ */
  gap(image: DeviceArray, dual: Dual): Promise<number[]>
  /** target = constraint(point - lambda Ψp) */
  primal(target: DeviceArray, point: DeviceArray, lambda: number, dual: Dual, constraint: Constraint): void
  /** dual = the allowed p nearest to ahead + rate Ψᵀx, and ahead = its extrapolation. */
  ascend(x: { image: DeviceArray; dual: Dual; ahead: Dual; rate: number; momentum: number }): void
}

/** The new dual variable, then its extrapolation. */
export const withExtrapolation = (next: Value[], last: Value[], momentum: Value): Value[] => [
  ...next,
  ...next.map((part, axis) => part.plus(part.minus(last[axis]).times(momentum))),
]

/** A test of convergence waits for the device, so it is not made after every step. */
const STEPS_PER_TEST = 4

/** The proximal map of weight ‖Ψᵀx‖₁ on a convex set, by Nesterov's method on its dual, which stays warm. */
export class DualProx implements ProximalMap, Disposable {
  readonly constraint: Constraint
  private readonly dual: Dual & Disposable

  constructor(
    private readonly device: Device,
    private readonly sparsifier: Sparsifier,
    private readonly weight: number,
    private readonly maxSteps = 1000,
  ) {
    this.constraint = sparsifier.constraint
    this.dual = weight > 0 ? sparsifier.newDual() : together([])
  }

  async value(image: DeviceArray): Promise<number> {
    return this.dual.length === 0 ? 0 : this.weight * (await this.sparsifier.norm(image))
  }

  async apply(point: DeviceArray, step: number, stop: InnerStop): Promise<DeviceArray> {
    const { device, dual, sparsifier, constraint } = this
    if (dual.length === 0) return device.map((x) => constraint(x.point), { point })
    const lambda = step * this.weight
    const rate = 1 / (lambda * sparsifier.squaredNorm)
    const image = device.zeros(point.shape)
    using ahead = together(dual.map((part) => device.copy(part)))
    using other = device.zeros(point.shape)
    sparsifier.primal(image, point, lambda, dual, constraint)

    for (let done = 1, t = 1; done <= this.maxSteps; done++) {
      const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2
      if (done > 1) sparsifier.primal(other, point, lambda, ahead, constraint)
      sparsifier.ascend({ image: done > 1 ? other : image, dual, ahead, rate, momentum: (t - 1) / next })
      t = next
      if (done % STEPS_PER_TEST !== 0 && done < this.maxSteps) continue
      sparsifier.primal(other, point, lambda, dual, constraint)
      device.updateMany([other, image], (x) => [x.other.minus(x.image), x.other], { other, image })
      if (await this.hasConverged(image, other, stop)) break
    }
    return image
  }

  [Symbol.dispose](): void {
    this.dual[Symbol.dispose]()
  }

  private async hasConverged(image: DeviceArray, change: DeviceArray, stop: InnerStop): Promise<boolean> {
    if ('change' in stop) return (await this.device.dot(change, change)) <= stop.change ** 2
    const [gap, norm] = await this.sparsifier.gap(image, this.dual)
    // Float32 cannot show a smaller gap than this.
    return gap <= Math.max(stop.gap, 1e-7) * norm
  }
}
