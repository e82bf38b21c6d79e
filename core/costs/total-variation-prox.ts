import { together, type DeviceArray } from '../device/array'
import type { Traced } from '../device/bind'
import { volumeShape, type Device } from '../device/device'
import type { Field } from '../formula/inputs'
import { abs, clamp, max, total, type Value } from '../formula/value'
import type { Grid } from '../geometry/grid'
import { range } from '../numbers'
import { nonNegative, type Constraint, type InnerStop, type ProximalMap } from './composite'
import { Differences, lengthOfVector } from './total-variation'

export interface TotalVariationOptions {
  readonly weight: number
  /** The length of each voxel's differences (the default), or the sum of their sizes. */
  readonly isotropic?: boolean
  readonly constraint?: Constraint
  readonly mostSteps?: number
}

/** A test of convergence waits for the device, so it is not made after every step. */
const STEPS_PER_TEST = 4

type Primal = { point: DeviceArray; lambda: number; dual: readonly DeviceArray[] }

/** The proximal map of total variation on a convex set, by Nesterov's method on its dual, which stays warm. */
export class TotalVariationProx implements ProximalMap, Disposable {
  readonly constraint: Constraint
  private readonly options: Required<TotalVariationOptions>
  private readonly differences: Differences
  private readonly dual: readonly DeviceArray[] & Disposable

  constructor(
    private readonly device: Device,
    grid: Grid,
    { weight, isotropic = true, constraint = nonNegative, mostSteps = 1000 }: TotalVariationOptions,
  ) {
    this.options = { weight, isotropic, constraint, mostSteps }
    this.constraint = constraint
    this.differences = new Differences(grid)
    this.dual = together(range(weight > 0 ? this.differences.count : 0).map(() => device.zeros(volumeShape(grid))))
  }

  async value(image: DeviceArray): Promise<number> {
    if (this.dual.length === 0) return 0
    return this.options.weight * (await this.device.sum((x) => this.variation(x.image), { image }))
  }

  async apply(point: DeviceArray, step: number, stop: InnerStop): Promise<DeviceArray> {
    const { device, dual, primal } = this
    if (dual.length === 0) return device.map((x) => this.constraint(x.point), { point })
    const lambda = step * this.options.weight
    const rate = 1 / (lambda * this.differences.squaredNorm)
    const image = device.map(primal, { point, lambda, dual })
    using ahead = together(dual.map((part) => device.copy(part)))
    using other = device.zeros(point.shape)

    for (let done = 1, t = 1; done <= this.options.mostSteps; done++) {
      const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2
      device.update(other, primal, { point, lambda, dual: ahead })
      device.updateMany([...dual, ...ahead], this.ascent, { image: other, dual, ahead, rate, momentum: (t - 1) / next })
      t = next
      if (done % STEPS_PER_TEST !== 0 && done < this.options.mostSteps) continue
      device.updateMany([other, image], (x) => [primal(x).minus(x.image), primal(x)], { point, lambda, dual, image })
      if (await this.hasConverged(image, other, stop)) break
    }
    return image
  }

  [Symbol.dispose](): void {
    this.dual[Symbol.dispose]()
  }

  private variation(image: Field): Value {
    const parts = this.differences.of(image)
    return this.options.isotropic ? lengthOfVector(parts) : total(parts.map(abs))
  }

  private readonly primal = ({ point, lambda, dual }: Traced<Primal>): Value =>
    this.constraint(point.minus(lambda.times(this.differences.transposed(dual))))

  /** The new dual variable, then its extrapolation. */
  private readonly ascent = (x: { image: Field; dual: Field[]; ahead: Field[]; rate: Value; momentum: Value }) => {
    const moved = this.differences.of(x.image).map((part, axis) => x.ahead[axis].plus(part.times(x.rate)))
    const clipped = moved.map((part) =>
      this.options.isotropic ? part.over(max(lengthOfVector(moved), 1)) : clamp(part, -1, 1),
    )
    return [...clipped, ...clipped.map((part, axis) => part.plus(part.minus(x.dual[axis]).times(x.momentum)))]
  }

  private async hasConverged(image: DeviceArray, change: DeviceArray, stop: InnerStop): Promise<boolean> {
    const { device, dual } = this
    if ('change' in stop) return (await device.dot(change, change)) <= stop.change ** 2
    const [gap, variation] = await device.reduce(
      'sum',
      (x) => {
        const paired = total(this.differences.of(x.image).map((part, axis) => part.times(x.dual[axis])))
        return [this.variation(x.image).minus(paired), this.variation(x.image)]
      },
      { image, dual },
    )
    // Float32 cannot show a smaller gap than this.
    return gap <= Math.max(stop.gap, 1e-7) * variation
  }
}
