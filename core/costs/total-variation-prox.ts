import { range } from '../base/numbers'
import { together } from '../device/array'
import { volumeShape, type Device } from '../device/device'
import type { Field } from '../device/formula/inputs'
import { abs, clamp, max, total, type Value } from '../device/formula/value'
import type { Grid } from '../geometry/grid'
import { nonNegative, type Constraint } from './composite'
import { DualProx, withExtrapolation, type Sparsifier } from './dual-prox'
import { Differences, lengthOfVector } from './total-variation'

export interface TotalVariationOptions {
  readonly weight: number
  /** The length of each voxel's differences (the default), or the sum of their sizes. */
  readonly isotropic?: boolean
  readonly constraint?: Constraint
  readonly maxSteps?: number
}

export function totalVariationSparsifier(
  device: Device,
  grid: Grid,
  { isotropic = true, constraint = nonNegative }: Pick<TotalVariationOptions, 'isotropic' | 'constraint'> = {},
): Sparsifier {
  const differences = new Differences(grid)
  const variation = (image: Field): Value =>
    isotropic ? lengthOfVector(differences.of(image)) : total(differences.of(image).map(abs))
  const clipped = (parts: Value[]) =>
    parts.map((part) => (isotropic ? part.over(max(lengthOfVector(parts), 1)) : clamp(part, -1, 1)))
  return {
    constraint,
    squaredNorm: differences.squaredNorm,
    ignoresLevel: true,
    newDual: () => together(range(differences.count).map(() => device.zeros(volumeShape(grid)))),
    norm: (image) => device.sum((x) => variation(x.image), { image }),
    addGap: (sums, image, dual, share) =>
      device.addUp(
        sums,
        (x) => {
          const paired = total(differences.of(x.image).map((part, axis) => part.times(x.dual[axis])))
          return [variation(x.image).minus(paired).minus(variation(x.image).times(x.share))]
        },
        { image, dual, share },
      ),
    primal(target, point, lambda, dual, allowed) {
      const inputs = { point, lambda, dual }
      device.update(target, (x) => allowed(x.point.minus(x.lambda.times(differences.transposed(x.dual)))), inputs)
    },
    ascend: (inputs) =>
      device.updateMany(
        [...inputs.dual, ...inputs.ahead],
        (x) => {
          const moved = differences.of(x.image).map((part, axis) => x.ahead[axis].plus(part.times(x.rate)))
          return withExtrapolation(clipped(moved), x)
        },
        inputs,
      ),
  }
}

/** The proximal map of total variation on a convex set. */
export class TotalVariationProx extends DualProx {
  constructor(device: Device, grid: Grid, options: TotalVariationOptions) {
    super(device, totalVariationSparsifier(device, grid, options), options.weight, options.maxSteps)
  }
}
