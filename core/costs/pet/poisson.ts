import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, ratioOrZero, select, type Value } from '../../device/formula/value'
import type { SmoothCost } from '../composite'
import { poissonDeviance } from '../poisson-deviance'
import type { EmissionSubset } from './problem'

/** The least background of a bin, as a share of its counts. It moves no result by more than this share. */
const MIN_BACKGROUND = 1e-4

/** A bin as a formula sees it. */
export type Bin = { counts: Value; background: Value; projection: Value }

/**
 * The floor stands for the papers' tiny constant. Unlike it, the floor bounds counts / mean, so a bin whose counts the
 * image does not explain can neither make the cost infinite nor stall a step that follows the curvature.
 */
export const backgroundOf = (bin: Omit<Bin, 'projection'>): Value =>
  max(bin.background, bin.counts.times(MIN_BACKGROUND))

export const meanOf = (bin: Bin): Value => bin.projection.plus(backgroundOf(bin))

/** The cost's second derivative in the bin's mean. */
export const curvatureOf = (bin: Bin): Value => ratioOrZero(ratioOrZero(bin.counts, meanOf(bin)), meanOf(bin))

/** The negative Poisson log-likelihood of an image that is nowhere negative, less its least value. */
export class PoissonCost implements SmoothCost {
  constructor(
    private readonly device: Device,
    readonly data: EmissionSubset,
  ) {}

  /** The inputs of a formula that takes a `Bin`. */
  bins(projection: DeviceArray) {
    return { counts: this.data.counts, background: this.data.background, projection }
  }

  /** Voxels that take no part are left out, so a penalty may fill them as it likes. */
  project(image: DeviceArray): DeviceArray {
    using seen = this.masked(this.device.copy(image))
    return this.data.projector.forward(seen)
  }

  /** The projection of ones. */
  rowSums(): DeviceArray {
    using ones = this.device.filled(this.data.sensitivity.shape, 1)
    return this.project(ones)
  }

  /** Sets the voxels that take no part to 0, in place. */
  masked(image: DeviceArray): DeviceArray {
    const { sensitivity } = this.data
    return this.device.update(image, (x) => select(x.sensitivity.above(0), x.image, 0), { image, sensitivity })
  }

  value(projection: DeviceArray): Promise<number> {
    return this.device.sum((x) => poissonDeviance(x.counts, meanOf(x)), this.bins(projection))
  }

  /** Empty bins enter through the sensitivity alone, so only bins with counts need a back projection. */
  gradient(projection: DeviceArray): DeviceArray {
    const { device } = this
    const { projector, sensitivity } = this.data
    using ratio = device.map((x) => ratioOrZero(x.counts, meanOf(x)), this.bins(projection))
    const back = projector.back(ratio)
    return this.masked(device.update(back, (x) => x.sensitivity.minus(x.back), { sensitivity, back }))
  }

  /** dᵀHd, where H is the Hessian at the image of `projection`, and `move` is the projection of d. */
  curvatureAlong(projection: DeviceArray, move: DeviceArray): Promise<number> {
    return this.device.sum((x) => curvatureOf(x).times(x.move.squared()), { ...this.bins(projection), move })
  }

  /** Hv */
  hessianTimes(projection: DeviceArray, image: DeviceArray): DeviceArray {
    using move = this.project(image)
    this.device.update(move, (x) => curvatureOf(x).times(x.move), { ...this.bins(projection), move })
    return this.masked(this.data.projector.back(move))
  }
}
