import { InputError } from '../../base/errors'
import { range } from '../../base/numbers'
import { innerProduct, pseudoInverse, transposed, type Matrix } from '../../base/numerics/matrix'
import { isContrast, type Basis } from '../../costs/basis'
import { combined, squaredLength } from '../../costs/operators/algebra'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { clamp, constant, min, select, total, type Value } from '../../device/formula/value'
import { noiseGains } from './separation'

/** Indices of three materials that may share a voxel. */
export type Triplet = readonly [number, number, number]

/** Long and Fessler's materials. */
export const TRIPLET_MATERIALS = ['fat', 'blood', 'omnipaque', 'bone', 'air'] as const

/** The pair of monoenergetic images that the method of Mendonça and others works on. */
export const TRIPLET_KEV = [70, 140] as const

const HOSTS = ['blood', 'water', 'soft tissue', 'muscle', 'brain']

/**
 * The triplets that may occur, most likely first. A contrast agent mixes only with air and with blood or the like,
 * which for the default materials leaves the paper's five. Those with that host come first: with contrast, then
 * without air.
 */
export function tripletLibrary(basis: Basis): Triplet[] {
  if (basis.length < 3 || basis.some(({ material }) => !material)) {
    throw new InputError(`The triplet method needs three or more materials, such as ${TRIPLET_MATERIALS.join(',')}.`)
  }
  const countOf = (triplet: Triplet, names: readonly string[]) =>
    triplet.filter((m) => names.includes(basis[m].material?.name ?? '')).length
  const agents = (triplet: Triplet) => triplet.filter((m) => isContrast(basis[m])).length
  const all = range(basis.length).flatMap((c) => range(c).flatMap((b) => range(b).map((a): Triplet => [a, b, c])))
  const likely = all.filter(
    (t) => agents(t) === 0 || (countOf(t, HOSTS) > 0 && countOf(t, [...HOSTS, 'air']) + agents(t) === 3),
  )
  // With other materials the rule may leave one of them out altogether. It then mixes with any.
  const kept = all.filter((t) => likely.includes(t) || t.some((m) => !likely.some((other) => other.includes(m))))
  const rank = (t: Triplet) => (countOf(t, HOSTS) === 0 ? 3 : agents(t) > 0 ? 0 : 1 + countOf(t, ['air']))
  return kept.sort((a, b) => rank(a) - rank(b))
}

const difference = (a: readonly number[], b: readonly number[]) => a.map((entry, i) => entry - b[i])

function squareDistanceToSide(point: readonly Value[], from: readonly number[], to: readonly number[]): Value {
  const side = difference(to, from)
  const offset = point.map((entry, i) => entry.minus(from[i]))
  const along = clamp(combined(side, offset).over(innerProduct(side, side)), 0, 1)
  return squaredLength(offset.map((entry, i) => entry.minus(along.times(side[i]))))
}

const sidesOf = (corners: Matrix) =>
  transposed([difference(corners[1], corners[0]), difference(corners[2], corners[0])])

/** A point's three fractions, which sum to 1, and its square distance from the nearest point of the triangle. */
function inTriangle(
  point: readonly Value[],
  corners: Matrix,
  slack: readonly number[],
): { fractions: Value[]; distance: Value } {
  const offset = point.map((entry, i) => entry.minus(corners[0][i]))
  const sides = sidesOf(corners)
  const shares = pseudoInverse(sides).map((row) => combined(row, offset))
  const fractions = [constant(1).minus(total(shares)), ...shares]
  const height =
    point.length === 2 ? 0 : squaredLength(offset.map((entry, i) => entry.minus(combined(sides[i], shares))))
  const outside = corners.map((corner, i) => squareDistanceToSide(point, corner, corners[(i + 1) % 3])).reduce(min)
  return {
    fractions,
    distance: select(
      fractions
        .map((share, i) => share.plus(slack[i]))
        .reduce(min)
        .atLeast(0),
      height,
      outside,
    ),
  }
}

/**
 * A volume fraction for each material, from two or more images. `readings[m]` is what pure material m reads in each.
 * A voxel takes the first triplet that holds it, or else the nearest, whose fractions then lie outside 0 to 1.
 * A triplet still holds a voxel in which material m falls short of 0 by up to `slack[m]`.
 */
export function tripletFractions(
  device: Device,
  images: readonly DeviceArray[],
  readings: Matrix,
  library: readonly Triplet[],
  slack: readonly number[] = [],
): DeviceArray[] {
  const cornersOf = (triplet: Triplet) => triplet.map((m) => readings[m])
  const usable = library.filter((triplet) => Math.max(...noiseGains(sidesOf(cornersOf(triplet)))) < 1e4)
  if (usable.length === 0) {
    throw new InputError('No three of these materials can be told apart. Use energies or materials that differ more.')
  }
  return device.mapMany(
    (x) =>
      usable
        .map((triplet) => {
          const { fractions, distance } = inTriangle(
            x.images,
            cornersOf(triplet),
            triplet.map((m) => slack[m] ?? 0),
          )
          return { distance, all: readings.map((_, m) => fractions[triplet.indexOf(m)] ?? constant(0)) }
        })
        .reduce((best, next) => {
          // Triangles that share their nearest side tie but for rounding, which must not upset their order.
          const nearer = next.distance.below(best.distance.times(0.999))
          return {
            distance: select(nearer, next.distance, best.distance),
            all: best.all.map((fraction, m) => select(nearer, next.all[m], fraction)),
          }
        }).all,
    { images },
  )
}
