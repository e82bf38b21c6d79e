import type { Field, Offset } from '../formula/inputs'
import { abs, constant, max, min, sqrt, total, type Operand, type Value } from '../formula/value'
import type { Grid } from '../geometry/grid'
import { sum } from '../numbers'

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

/** R(x) = Σ over pairs of weight ψ(x_j - x_k), as parts of formulas. */
export class Roughness {
  constructor(
    private readonly pairs: readonly Pair[],
    private readonly potential: Potential,
  ) {}

  /** A bound on the largest eigenvalue of R's Hessian. */
  get stiffest(): number {
    return 4 * sum(this.pairs.map(({ weight }) => weight))
  }

  /** This voxel's share of R. */
  value(image: Field, delta: Operand): Value {
    return total(
      this.pairs.map(({ offset, weight }) =>
        this.potential.value(image.minus(image.neighbour(offset)), delta).times(weight),
      ),
    )
  }

  /** The gradient of R, and the curvature of a bound on R that treats each voxel on its own. */
  surrogate(image: Field, delta: Operand): { gradient: Value; curvature: Value } {
    const terms = this.pairs.flatMap(({ offset, weight }) =>
      [offset, [-offset[0], -offset[1], -offset[2]] as const].map((way) => {
        const difference = image.minus(image.neighbour(way))
        return { difference, stiffness: this.potential.weight(difference, delta).times(weight) }
      }),
    )
    return {
      gradient: total(terms.map(({ difference, stiffness }) => stiffness.times(difference))),
      curvature: total(terms.map(({ stiffness }) => stiffness)).times(2),
    }
  }
}

export interface Penalty {
  readonly roughness: Roughness
  readonly beta: number
  readonly delta: number
}
