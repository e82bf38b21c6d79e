import type { Field, Offset } from '../../device/formula/inputs'
import { abs, constant, log, total, type Operand, type Value } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { opposite } from '../operators/neighbours'
import { neighbourPairs, Roughness, type Pair, type Potential } from '../roughness'

/** ψ(t) = |t| - δ ln(1 + |t| / δ): a parabola for differences below the knee δ, and nearly |t| above it. */
export const LANGE: Potential = {
  value: (t, knee) => abs(t).minus(log(abs(t).over(knee).plus(1)).times(knee)),
  weight: (t, knee) => constant(1).over(abs(t).plus(knee)),
}

/** R(x) = Σ over pairs of neighbours of ψ(x_j - x_k), with its exact second derivatives, as parts of formulas. */
export class LangePrior {
  private readonly pairs: Pair[]
  private readonly roughness: Roughness

  constructor(grid: Grid) {
    this.pairs = neighbourPairs(grid)
    this.roughness = new Roughness(this.pairs, LANGE)
  }

  value(image: Field, knee: Operand): Value {
    return this.roughness.value(image, knee)
  }

  gradient(image: Field, knee: Operand): Value {
    return this.roughness.surrogate(image, knee).gradient
  }

  hessianTimes(image: Field, knee: Operand, vector: Field): Value {
    return this.hessianProduct(image, knee, (direction) => vector.minus(vector.neighbour(direction)))
  }

  hessianDiagonal(image: Field, knee: Operand): Value {
    return this.hessianProduct(image, knee, (direction) => image.has(direction))
  }

  /** The sum over all neighbours of ψ'' times `factor`. */
  private hessianProduct(image: Field, knee: Operand, factor: (direction: Offset) => Value): Value {
    return total(
      this.pairs.flatMap(({ offset, weight }) =>
        [offset, opposite(offset)].map((direction) => {
          const stiffness = LANGE.weight(image.minus(image.neighbour(direction)), knee)
          return stiffness.times(knee).times(stiffness).times(factor(direction)).times(weight)
        }),
      ),
    )
  }
}
