import { together, DeviceSums, type DeviceArray, type Scalar } from '../device/array'
import type { Device } from '../device/device'
import { max, min, ratioOrZero, select } from '../device/formula/value'
import type { Springs } from './coordinate-sweep'
import { NO_PENALTY, type Penalty } from './roughness'

/**
 * How stiffly a negative voxel is pushed back, as a share of the bound on the data's curvature. That bound is set by
 * the coarsest detail, so a small share already overrules noise, and costs the optimisers little speed.
 */
const WALL = 0.25

/**
 * What a smooth cost holds besides its data: β R(x) and, in place of the constraint x >= 0, which would void the
 * optimisers' guarantees, a parabola on the negative side of each voxel.
 */
export class ImagePrior {
  private readonly inputs

  /** `bound` is a separable bound on the data's curvature. Voxels where it is 0 are held still. */
  constructor(
    private readonly device: Device,
    bound: DeviceArray,
    private readonly penalty: Penalty = NO_PENALTY,
    private readonly unbounded = false,
  ) {
    const { beta, delta, maps } = penalty
    this.inputs = { beta, delta, maps, bound, wall: unbounded ? 0 : WALL }
  }

  /** The inverse of a separable bound on the curvature of the whole cost. */
  scales(): DeviceArray {
    return this.device.map((x) => {
      const stiffest = this.penalty.roughness.stiffness(x.maps).times(2).times(x.beta)
      return ratioOrZero(x.bound.above(0), x.bound.times(x.wall.plus(1)).plus(stiffest))
    }, this.inputs)
  }

  value(image: DeviceArray): Promise<number> {
    return this.device.sum(
      (x) => {
        const walled = min(x.image, 0).squared().times(x.bound).times(x.wall).over(2)
        return this.penalty.roughness.value(x.image, x.delta, x.maps).times(x.beta).plus(walled)
      },
      { ...this.inputs, image },
    )
  }

  addGradient(sum: DeviceArray, image: DeviceArray): DeviceArray {
    return this.addCurve(sum, image, image)
  }

  /** Adds the curvature of the parabola that touches the prior at `image`, times `direction`. */
  addCurve(sum: DeviceArray, image: DeviceArray, direction: DeviceArray): DeviceArray {
    return this.device.update(
      sum,
      (x) => {
        const walled = select(x.image.below(0), x.direction.times(x.bound).times(x.wall), 0)
        const { gradient } = this.penalty.roughness.surrogate(x.image, x.delta, x.maps, x.direction)
        return x.sum.plus(gradient.times(x.beta)).plus(walled)
      },
      { ...this.inputs, sum, image, direction },
    )
  }

  /** Adds to `sums` the slope and the curvature along `direction`, at image + length · direction. */
  addSlope(sums: DeviceSums, image: DeviceArray, direction: DeviceArray, length: Scalar): void {
    this.device.addUp(
      sums,
      (x) => {
        const moved = x.image.plus(x.direction.times(x.length))
        const push = select(moved.below(0), x.direction.times(x.bound).times(x.wall), 0)
        const { slope, curvature } = this.penalty.roughness.along(x.image, x.direction, x.length, x.delta, x.maps)
        return [slope.times(x.beta).plus(push.times(moved)), curvature.times(x.beta).plus(push.times(x.direction))]
      },
      { ...this.inputs, image, direction, length },
    )
  }

  /** The parabola that touches the prior at `image`, on the host. */
  async springs(image: DeviceArray): Promise<Springs> {
    const { roughness } = this.penalty
    using arrays = together(
      this.device.mapMany(
        (x) => [
          x.bound.times(x.wall),
          ...roughness.springs(x.image, x.delta, x.maps).map((spring) => spring.times(x.beta)),
        ],
        { ...this.inputs, image },
      ),
    )
    const [values, walls, ...stiffness] = await Promise.all([image, ...arrays].map((array) => array.read()))
    return { values, walls, pairs: roughness.pairs.map(({ offset }, l) => ({ offset, stiffness: stiffness[l] })) }
  }

  /** Clears what little is left below 0, in place. */
  allowed(image: DeviceArray): DeviceArray {
    return this.unbounded ? image : this.device.update(image, (x) => max(x.image, 0), { image })
  }
}
