import { extremes, range } from '../../../base/numbers'
import { identity } from '../../../base/numerics/matrix'
import type { Basis } from '../../../costs/basis'
import { combined } from '../../../costs/operators/algebra'
import type { BasisFunction } from '../../../costs/spectral-model'
import { constant, max, select, total, type Operand, type Value } from '../../../device/formula/value'

/** A voxel's attenuation at any energy, as Σ fields(unknowns) · basis(keV). The first field is always 1. */
export interface TissueModel {
  readonly basis: readonly BasisFunction[]
  /** Each unknown's value in a typical voxel of tissue. */
  readonly start: readonly number[]
  /** It holds no air of its own, so it is confined to where the object is. */
  readonly needsSupport: boolean
  /** The fields after the first. */
  fields(unknowns: readonly Value[]): Value[]
  /** Their derivatives: a row for each field. */
  jacobian(unknowns: readonly Value[]): Operand[][]
  /** Σ over fields of pull · (the field's second derivatives) · direction. Absent where the fields are linear. */
  secondOrderTerm?(unknowns: readonly Value[], pulls: readonly Value[], direction: readonly Value[]): Value[]
  /** Each material's share of the volume. */
  fractions(unknowns: readonly Value[]): Value[]
}

const isAir = ({ material }: Basis[number]) => material?.name === 'air'

/** The unknown is attenuation itself, the same at every energy. */
export const monoenergeticModel: TissueModel = {
  basis: [() => 0, () => 1],
  start: [0],
  needsSupport: false,
  fields: (unknowns) => [...unknowns],
  jacobian: () => [[1]],
  fractions: () => [],
}

/** Volume fractions of all materials but the first. With two materials this is the linear model. */
export function simplifiedModel([first, ...others]: Basis): TissueModel {
  return {
    basis: [
      first.mu,
      ...others.map(
        ({ mu }): BasisFunction =>
          (keV) =>
            mu(keV) - first.mu(keV),
      ),
    ],
    start: others.map((_, m) => (m === 0 && !isAir(first) ? 0.5 : 0)),
    needsSupport: !isAir(first),
    fields: (unknowns) => [...unknowns],
    jacobian: () => identity(others.length),
    fractions: (unknowns) => [constant(1).minus(total(unknowns)), ...unknowns],
  }
}

/** Weight fractions. It is the simplified model in the volume fractions that they imply, which saves a back projection for each energy. */
export function fullModel(materials: Basis): TissueModel {
  const simplified = simplifiedModel(materials)
  const [firstVolume, ...volumes] = materials.map(({ material }) => 1 / material!.density)
  const gaps = volumes.map((volume) => volume - firstVolume)
  const volumeOf = (weights: readonly Value[]) => max(combined(gaps, weights).plus(firstVolume), 1e-3)
  const fields = (weights: readonly Value[]) =>
    weights.map((weight, m) => weight.times(volumes[m]).over(volumeOf(weights)))
  const jacobian = (weights: readonly Value[]) =>
    fields(weights).map((share, m) =>
      gaps.map((gap, n) =>
        constant(m === n ? volumes[m] : 0)
          .minus(share.times(gap))
          .over(volumeOf(weights)),
      ),
    )
  return {
    ...simplified,
    fields,
    jacobian,
    secondOrderTerm(weights, pulls, direction) {
      const slopes = gaps.map((_, n) =>
        combined(
          jacobian(weights).map((row) => row[n]),
          pulls,
        ),
      )
      return slopes.map((slope, n) =>
        combined(slopes, direction)
          .times(gaps[n])
          .plus(slope.times(combined(gaps, direction)))
          .over(volumeOf(weights))
          .negated(),
      )
    },
    fractions: (weights) => simplified.fractions(fields(weights)),
  }
}

/** One unknown on which air is 0, the first material 1 and the second `node`, with a parabola through them at each energy. */
export function quadraticModel([first, second]: Basis, node: number): TissueModel {
  const square: BasisFunction = (keV) => (second.mu(keV) / node - first.mu(keV)) / (node - 1)
  return {
    basis: [() => 0, (keV) => first.mu(keV) - square(keV), square],
    start: [(1 + node) / 2],
    needsSupport: false,
    fields: ([x]) => [x, x.squared()],
    jacobian: ([x]) => [[1], [x.times(2)]],
    secondOrderTerm: (_, pulls, [step]) => [pulls[1].times(step).times(2)],
    fractions([x]) {
      const share = x.minus(1).over(node - 1)
      return [select(x.below(1), x, constant(1).minus(share)), max(share, 0)]
    },
  }
}

/** The second material's place on the quadratic model's axis that leaves the parabolas steepest at their flattest node. */
export function searchedNode(materials: Basis, energies: Float64Array): number {
  const flattest = (node: number) => {
    const [, linear, square] = quadraticModel(materials, node).basis
    const slopes = [...energies].flatMap((keV) =>
      [0, node].map((x) => ((linear(keV) + 2 * x * square(keV)) * node) / materials[1].mu(keV)),
    )
    return extremes(slopes)[0]
  }
  return range(200)
    .map((step) => 1.02 ** (step + 1))
    .reduce((best, node) => (flattest(node) > flattest(best) ? node : best))
}
