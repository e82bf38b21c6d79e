import { sum } from '../base/numbers'
import type { DeviceArray } from '../device/array'
import type { Field, Offset } from '../device/formula/inputs'
import { abs, constant, max, min, sqrt, total, type Operand, type Value } from '../device/formula/value'
import type { Grid } from '../geometry/grid'
import { opposite } from './operators/neighbours'

/** The cost ψ(t) of a difference between neighbours. `weight` is ψ'(t) / t, the curvature of a parabola above it. */
export interface Potential {
  value(difference: Value, delta: Operand): Value
  weight(difference: Value, delta: Operand): Value
}

export const POTENTIALS = {
  huber: {
    value(t, delta) {
      const inner = min(abs(t), delta)
      return inner.times(abs(t).minus(inner.over(2)))
    },
    weight: (t, delta) => constant(delta).over(max(abs(t), delta)),
  },
  quadratic: {
    value: (t) => t.squared().over(2),
    weight: () => constant(1),
  },
  hyperbola: {
    value: (t, delta) => t.squared().over(sqrt(t.over(delta).squared().times(3).plus(1)).plus(1)),
    weight: (t, delta) => constant(1).over(sqrt(t.over(delta).squared().times(3).plus(1))),
  },
} satisfies Record<string, Potential>

export interface Pair {
  readonly offset: Offset
  readonly weight: number
}

/**
 * One of each pair of opposite neighbours: eight in the slice and two across it. They are weighed so that a slope
 * costs the same in every direction, as it would with four neighbours of weight 1 on square voxels.
 */
export function neighbourPairs({ size, voxel }: Grid): Pair[] {
  const offsets: Offset[] = [
    [1, 0, 0],
    [0, 1, 0],
    [1, 1, 0],
    [1, -1, 0],
    [0, 0, 1],
  ]
  const finest = Math.min(voxel[0], voxel[1])
  return offsets
    .filter((offset) => offset.every((step, axis) => step === 0 || size[axis] > 1))
    .map((offset) => {
      const squareDistance = offset.reduce((sum, step, axis) => sum + (step * voxel[axis]) ** 2, 0)
      return { offset, weight: ((offset[2] === 0 ? 0.5 : 1) * finest ** 2) / squareDistance }
    })
}

/** A factor on each pair's weight at each voxel: one map for each direction. A pair takes the mean of its two ends. */
type Maps = readonly Field[] | undefined

const bothWays = (offset: Offset): Offset[] => [offset, opposite(offset)]

const differenceOf = (image: Field, way: Offset): Value => image.minus(image.neighbour(way))

/** R(x) = Σ over pairs of weight ψ(x_j - x_k), as parts of formulas. */
export class Roughness {
  constructor(
    readonly pairs: readonly Pair[],
    private readonly potential: Potential,
  ) {}

  /** A bound on the largest eigenvalue of R's Hessian, where there are no maps. */
  get stiffest(): number {
    return 4 * sum(this.pairs.map(({ weight }) => weight))
  }

  /** This voxel's share of R. */
  value(image: Field, delta: Operand, maps?: Maps): Value {
    return total(
      this.pairs.map(({ offset }, l) =>
        this.potential.value(differenceOf(image, offset), delta).times(this.weightOf(l, offset, maps)),
      ),
    )
  }

  /**
   * The gradient of R, and the curvature of a bound on R that treats each voxel on its own. Given `moved`, the gradient
   * is taken there, of the parabola that touches R at `image`.
   */
  surrogate(image: Field, delta: Operand, maps?: Maps, moved = image): { gradient: Value; curvature: Value } {
    const terms = this.pairs.flatMap(({ offset }, l) =>
      bothWays(offset).map((way) => ({
        difference: differenceOf(moved, way),
        stiffness: this.potential.weight(differenceOf(image, way), delta).times(this.weightOf(l, way, maps)),
      })),
    )
    return {
      gradient: total(terms.map(({ difference, stiffness }) => stiffness.times(difference))),
      curvature: total(terms.map(({ stiffness }) => stiffness)).times(2),
    }
  }

  /** The diagonal of R's Hessian in a flat image. */
  stiffness(maps?: Maps): Value {
    return total(this.pairs.flatMap(({ offset }, l) => bothWays(offset).map((way) => this.weightOf(l, way, maps))))
  }

  /** For each direction, the curvature of the parabola that touches this voxel's pair. */
  springs(image: Field, delta: Operand, maps?: Maps): Value[] {
    return this.pairs.map(({ offset }, l) =>
      this.potential.weight(differenceOf(image, offset), delta).times(this.weightOf(l, offset, maps)),
    )
  }

  /** This voxel's share of R's slope along a line, at image + length · direction, and of a bound on its curvature. */
  along(image: Field, direction: Field, length: Value, delta: Operand, maps?: Maps) {
    const terms = this.pairs.map(({ offset }, l) => {
      const change = differenceOf(direction, offset)
      const difference = differenceOf(image, offset).plus(change.times(length))
      const push = this.potential
        .weight(difference, delta)
        .times(this.weightOf(l, offset, maps))
        .times(change)
      return [push.times(difference), push.times(change)]
    })
    return { slope: total(terms.map(([slope]) => slope)), curvature: total(terms.map(([, curvature]) => curvature)) }
  }

  private weightOf(l: number, way: Offset, maps: Maps): Operand {
    const { weight } = this.pairs[l]
    return maps ? maps[l].plus(maps[l].neighbour(way)).times(weight / 2) : weight
  }
}

export interface Penalty {
  readonly roughness: Roughness
  readonly beta: number
  readonly delta: number
  /** One for each of the roughness's pairs, where their weights differ from voxel to voxel. */
  readonly maps?: readonly DeviceArray[]
}

export const NO_PENALTY: Penalty = { roughness: new Roughness([], POTENTIALS.quadratic), beta: 0, delta: 1 }
