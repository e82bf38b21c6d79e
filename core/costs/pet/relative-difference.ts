import { sum } from '../../base/numbers'
import type { Field, Offset } from '../../device/formula/inputs'
import { abs, ratioOrZero, total, type Operand, type Value } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { opposite } from '../operators/neighbours'
import { neighbourPairs, type Pair } from '../roughness'

/**
 * Nuyts' prior, as parts of formulas: the sum over pairs of weight (a - b)² / (a + b + edge |a - b|). A pair counts only
 * where `seen` is above 0 in both voxels, so the rim of the field of view is not pulled to 0.
 */
export class RelativeDifference {
  private readonly pairs: readonly Pair[]

  constructor(grid: Grid) {
    this.pairs = neighbourPairs(grid)
  }

  /** A voxel's value times its curvature in a separable bound, where the image is flat. */
  get stiffness(): number {
    return 4 * sum(this.pairs.map(({ weight }) => weight))
  }

  /** This voxel's share. */
  value(image: Field, seen: Field, edge: Operand): Value {
    return total(
      this.pairs.map(({ offset, weight }) => {
        const { difference, spread, counted } = pairAt(image, seen, offset, edge)
        return ratioOrZero(difference, spread).times(difference).times(counted).times(weight)
      }),
    )
  }

  gradient(image: Field, seen: Field, edge: Operand): Value {
    return total(
      this.pairs.flatMap(({ offset, weight }) =>
        [offset, opposite(offset)].map((direction) => {
          const { difference, spread, counted, other } = pairAt(image, seen, direction, edge)
          const inverse = ratioOrZero(1, spread)
          return difference.times(inverse).times(other.times(2).times(inverse).plus(1)).times(counted).times(weight)
        }),
      ),
    )
  }
}

function pairAt(image: Field, seen: Field, offset: Offset, edge: Operand) {
  const other = image.neighbour(offset)
  const difference = image.minus(other)
  const spread = image.plus(other).plus(abs(difference).times(edge))
  return { other, difference, spread, counted: seen.above(0).times(seen.neighbour(offset).above(0)) }
}
