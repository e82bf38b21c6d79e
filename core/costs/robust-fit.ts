import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Field } from '../device/formula/inputs'
import { total, type Value } from '../device/formula/value'
import type { Grid } from '../geometry/grid'
import { alongAxis } from './operators/neighbours'
import { isKept, talwar, type Reading } from './talwar'

/** counts = Poisson(A image + background) + Gaussian noise, with some outliers. Functions return new arrays. */
export interface CountModel {
  forward(image: DeviceArray): DeviceArray
  back(readings: DeviceArray): DeviceArray
  /** Σ A² weights for each voxel, over Σ A² of the middle voxel; or something near it. */
  backSquared(weights: DeviceArray): DeviceArray
  readonly counts: DeviceArray
  readonly background?: DeviceArray
  /** Of the Gaussian noise, in counts squared. */
  readonly variance: number
  /** For all readings, or for each. */
  readonly threshold: number | DeviceArray
  /** The penalty acts along its axes that are longer than one voxel. The image may stack many such grids along z. */
  readonly grid: Pick<Grid, 'size' | 'voxel'>
  /** Voxels where this is 0 take no part. */
  readonly support?: DeviceArray
}

/** Kubínová and Nagy's cost: Σ Talwar(readings) + weight ‖Laplacian image‖² / 2. */
export class RobustFit {
  constructor(
    readonly device: Device,
    readonly model: CountModel,
    readonly weight: number,
  ) {}

  mean(image: DeviceArray): DeviceArray {
    const { background } = this.model
    const projection = this.model.forward(image)
    return background ? this.device.addScaled(projection, 1, background) : projection
  }

  async value(image: DeviceArray, mean: DeviceArray): Promise<number> {
    const roughness = await this.device.sum((x) => this.laplacian(x.image).squared(), { image })
    return (await this.sumOver(talwar.value, mean)) + (this.weight * roughness) / 2
  }

  gradient(image: DeviceArray, mean: DeviceArray): DeviceArray {
    using slopes = this.each(talwar.slope, mean)
    return this.withPenalty(this.model.back(slopes), image)
  }

  /** (Aᵀ weights A + weight LᵀL) direction */
  hessianTimes(weights: DeviceArray, direction: DeviceArray): DeviceArray {
    using projection = this.model.forward(direction)
    this.device.update(projection, (x) => x.projection.times(x.weights), { projection, weights })
    return this.withPenalty(this.model.back(projection), direction)
  }

  /** Adds the penalty's gradient at `image` to `sum`. */
  withPenalty(sum: DeviceArray, image: DeviceArray): DeviceArray {
    const { device, weight, model } = this
    using bends = device.map((x) => this.laplacian(x.image), { image })
    return device.update(
      sum,
      (x) => x.sum.plus(this.laplacian(x.bends).times(x.weight)).times(x.support?.above(0) ?? 1),
      { sum, bends, weight, support: model.support },
    )
  }

  each(formula: (reading: Reading) => Value, mean: DeviceArray): DeviceArray {
    return this.device.map(formula, this.readings(mean))
  }

  sumOver(formula: (reading: Reading) => Value, mean: DeviceArray): Promise<number> {
    return this.device.sum(formula, this.readings(mean))
  }

  /** How many readings the image leaves out. */
  async rejected(image: DeviceArray): Promise<number> {
    using mean = this.mean(image)
    return mean.length - (await this.sumOver(isKept, mean))
  }

  private readings(mean: DeviceArray) {
    const { counts, variance, threshold } = this.model
    return { mean, counts, variance, threshold }
  }

  private laplacian(image: Field): Value {
    const { size, voxel } = this.model.grid
    const terms = [0, 1, 2]
      .filter((axis) => size[axis] > 1)
      .flatMap((axis) =>
        [-1, 1].map((step) =>
          image
            .neighbour(alongAxis(axis, step))
            .minus(image)
            .times((voxel[0] / voxel[axis]) ** 2),
        ),
      )
    return total(terms)
  }
}
