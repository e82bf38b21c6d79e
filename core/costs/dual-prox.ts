import { together, DeviceSums, type DeviceArray } from '../device/array'
import type { Traced } from '../device/bind'
import type { Device } from '../device/device'
import { select, type Value } from '../device/formula/value'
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
  /** Adds to `sums` by how much the duality gap, ‖Ψᵀx‖₁ - xᵀΨp, exceeds `share` of ‖Ψᵀx‖₁. */
  addGap(sums: DeviceSums, image: DeviceArray, dual: Dual, share: number): void
  /** target = constraint(point - lambda Ψp) */
  primal(target: DeviceArray, point: DeviceArray, lambda: number, dual: Dual, constraint: Constraint): void
  /** dual = the allowed p nearest to ahead + rate Ψᵀx, and ahead = its extrapolation. */
  ascend(x: Ascent & { image: DeviceArray; ahead: Dual; rate: number }): void
}

type Ascent = {
  dual: Dual
  momentum: number
  /** The latest test of convergence, where the host has not read it. Once it is met, the dual variable stays put. */
  test?: Test
}

/** It is met where the sum is at most the limit. */
type Test = { sums: DeviceSums; limit: number }

/** The new dual variable, then its extrapolation. */
export function withExtrapolation(moved: Value[], { dual, momentum, test }: Traced<Ascent>): Value[] {
  const next = test ? moved.map((part, axis) => select(test.sums[0].atMost(test.limit), dual[axis], part)) : moved
  return [...next, ...next.map((part, axis) => part.plus(part.minus(dual[axis]).times(momentum)))]
}

/** A test of convergence costs about as much as a step. */
const STEPS_PER_TEST = 4
/** A card goes through this many steps, idly if it has converged, before the host waits for its test. */
const STEPS_PER_STALL = 40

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

    const stepsPerRead = device.stallsOnReads ? STEPS_PER_STALL : STEPS_PER_TEST
    let test: Test | undefined
    for (let done = 1, t = 1; done <= this.maxSteps; done++) {
      const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2
      if (done > 1) sparsifier.primal(other, point, lambda, ahead, constraint)
      const ascent = { dual, momentum: (t - 1) / next, test: device.stallsOnReads ? test : undefined }
      sparsifier.ascend({ ...ascent, image: done > 1 ? other : image, ahead, rate })
      t = next
      if (done % STEPS_PER_TEST !== 0 && done < this.maxSteps) continue
      sparsifier.primal(other, point, lambda, dual, constraint)
      device.updateMany([other, image], (x) => [x.other.minus(x.image), x.other], { other, image })
      if (done === this.maxSteps) break
      test?.sums[Symbol.dispose]()
      test = this.tested(image, other, stop)
      if (done % stepsPerRead === 0 && (await test.sums.total()) <= test.limit) break
    }
    test?.sums[Symbol.dispose]()
    return image
  }

  [Symbol.dispose](): void {
    this.dual[Symbol.dispose]()
  }

  private tested(image: DeviceArray, change: DeviceArray, stop: InnerStop): Test {
    const sums = this.device.sums()
    if ('change' in stop)
      return { sums: this.device.addUp(sums, (x) => [x.change.squared()], { change }), limit: stop.change ** 2 }
    // Float32 cannot show a smaller gap than this.
    this.sparsifier.addGap(sums, image, this.dual, Math.max(stop.gap, 1e-7))
    return { sums, limit: 0 }
  }
}
