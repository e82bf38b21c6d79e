import { sum } from '../base/numbers'
import type { Field, Offset } from '../device/formula/inputs'
import { ratioOrZero, select, sqrt, total, type Value } from '../device/formula/value'
import type { Grid } from '../geometry/grid'
import { perAxis } from '../geometry/vector'
import { squaredLength } from './operators/algebra'
import { alongAxis } from './operators/neighbours'

/** Forward differences along a grid's axes, per length of its finest voxel, as parts of formulas. */
export class Differences {
  private readonly axes: { ahead: Offset; behind: Offset; weight: number }[]

  constructor({ size, voxel }: Grid) {
    const used = [0, 1, 2].filter((axis) => size[axis] > 1)
    const finest = Math.min(...used.map((axis) => voxel[axis]))
    this.axes = used.map((axis) => ({
      ahead: alongAxis(axis, 1),
      behind: alongAxis(axis, -1),
      weight: finest / voxel[axis],
    }))
  }

  get count(): number {
    return this.axes.length
  }

  /** A bound on the square of the operator's norm. */
  get squaredNorm(): number {
    return 4 * sum(this.axes.map(({ weight }) => weight ** 2))
  }

  /** One for each axis; zero at the far border. */
  of(image: Field): Value[] {
    return this.axes.map(({ ahead, weight }) => image.neighbour(ahead).minus(image).times(weight))
  }

  /** The transpose of `of`: minus the divergence. */
  transposed(fields: readonly Field[]): Value {
    return this.gathered(fields, (behind, own) => behind.minus(own))
  }

  /** The gradient of Σ √(|differences|² + softness²). It finds its neighbours' differences anew, and so takes one pass. */
  variationGradient(image: Field, softness: Value): Value {
    const weighted = (parts: Value[]) => parts.map((part, axis) => part.times(this.axes[axis].weight))
    const own = this.of(image)
    const fromBehind = this.axes.map(({ behind }, axis) => {
      const base = image.neighbour(behind)
      const beside = (ahead: Offset) =>
        image.neighbour(
          perAxis((k) => behind[k] + ahead[k]),
          base,
        )
      const parts = weighted(this.axes.map(({ ahead }, other) => (other === axis ? image : beside(ahead)).minus(base)))
      return ratioOrZero(weighted(parts)[axis], lengthOfVector([...parts, softness]))
    })
    return total(fromBehind).minus(ratioOrZero(total(weighted(own)), lengthOfVector([...own, softness])))
  }

  /** As `of`, with both voxels counted positive. */
  sums(image: Field): Value[] {
    return this.axes.map(({ ahead, weight }) => image.neighbour(ahead, image.negated()).plus(image).times(weight))
  }

  transposedSums(fields: readonly Field[]): Value {
    return this.gathered(fields, (behind, own) => behind.plus(own))
  }

  private gathered(fields: readonly Field[], join: (behind: Value, own: Value) => Value): Value {
    return total(
      this.axes.map(({ ahead, behind, weight }, axis) => {
        const field = fields[axis]
        return join(field.neighbour(behind, 0), select(field.has(ahead), field, 0)).times(weight)
      }),
    )
  }
}

export const lengthOfVector = (parts: readonly Value[]): Value => sqrt(squaredLength(parts))
