import { extremes, range, spread, sum } from '../../../base/numbers'
import { innerProduct } from '../../../base/numerics/matrix'
import { nonNegativeQuadratic } from '../../../base/numerics/non-negative-quadratic'
import { imageStatistics } from '../../../costs/image-statistics'
import { combined } from '../../../costs/operators/algebra'
import type { Problem, Steps } from '../../../data/problem'
import { during } from '../../../data/progress'
import type { Channel, Projections } from '../../../data/scan/scan'
import { together, type DeviceArray } from '../../../device/array'
import { abs, constant, max, min, type Value } from '../../../device/formula/value'
import { filteredBackProjection } from '../../../solvers/analytic/filtered-back-projection'
import { startFilter, startImage, type Start } from '../../../solvers/start-image'
import { surroundingsIn } from './evenness'
import type { HardeningCurve } from './hardening-curve'
import { fitCurve, PathHistogram } from './spectrum-fit'

/** A path is a sum of these powers of its line integral. With no negative weight, it bends as hardening does. */
const POWERS = [1, 2, 3, 5]
const ROUNDS = 8
/** A voxel this far from its target, as a share of the material's value, counts half: it may be a pore or a holder. */
const OUTLIER = 0.2
/** What all of the air weighs, against all of the material. */
const AIR_WEIGHT = 0.3

/** The channel with each line integral turned into its path. */
export function straightened(channel: Channel, curve: HardeningCurve): Projections {
  const pathFor = curve.inverse()
  return { angles: channel.angles, lineIntegrals: async (view) => (await channel.lineIntegrals(view)).map(pathFor) }
}

/** Linearised FBP. The image that a scan was projected from is not linearised, so it cannot stand in. */
export const linearisedStart = (problem: Problem, curve: HardeningCurve): Steps<Start> =>
  startImage(
    { ...problem, scan: { ...problem.scan, projectedFrom: undefined } },
    straightened(problem.scan.channels[0], curve),
  )

/** The weights for which the parts' sum is most nearly even in the material and empty in the air, away from edges. */
async function flatteningWeights(problem: Problem, parts: readonly DeviceArray[]): Promise<Float64Array> {
  const { device } = problem
  const { level } = await imageStatistics(problem, parts[0])
  const nearby = surroundingsIn(problem)
  const count = parts.length
  let weights: Float64Array = Float64Array.from(parts, (_, k) => +(k === 0))
  for (let round = 0; round < ROUNDS; round++) {
    using image = device.map((x) => combined(x.weights, x.parts).over(x.level), { weights: [...weights], parts, level })
    const sums = await device.reduce(
      'sum',
      (x) => {
        const trust = (miss: Value) => constant(1).over(miss.over(OUTLIER).squared().plus(1))
        const material = nearby(x.image)
          .reduce(min)
          .above(0.5)
          .times(trust(x.image.minus(1)))
        const air = nearby(x.image).reduce(max).below(0.5).times(abs(x.image).above(0)).times(trust(x.image))
        const scaled = x.parts.map((part) => part.over(x.level))
        const moments = (share: Value) => [share, ...scaled.flatMap((a) => scaled.map((b) => share.times(a).times(b)))]
        return [...scaled.map((part) => material.times(part)), ...moments(material), ...moments(air)]
      },
      { image, parts, level },
    )
    const [[inMaterial, ...ofMaterial], [inAir, ...ofAir]] = [0, 1].map((side) =>
      sums.slice(count + side * (1 + count * count)),
    )
    if (!(inMaterial > 0)) break
    const airShare = inAir > 0 ? (AIR_WEIGHT * inMaterial) / inAir : 0
    const normal = range(count).map((a) =>
      Float64Array.from(parts, (_, b) => ofMaterial[a * count + b] + airShare * ofAir[a * count + b]),
    )
    const slope = weights.map((_, a) => innerProduct(normal[a], weights) - sums[a])
    weights = nonNegativeQuadratic(normal, slope, weights)
  }
  return weights
}

/**
 * Image and spectrum can each mimic the other, so alternating between them takes thousands of iterations to move the
 * curve far. This gets near at once: FBP is linear, so the curve that makes its image even is a least-squares fit.
 */
export async function* flatteningCurve(problem: Problem, straight: HardeningCurve): Steps<HardeningCurve> {
  const [channel] = problem.scan.channels
  const { air } = straight
  let peak = 1e-3
  for (const view of spread(channel.angles.length, 32))
    peak = Math.max(peak, extremes(await channel.lineIntegrals(view))[1] - air)
  const termOf = (depth: number, power: number) => (power === 1 ? depth : peak * (Math.max(depth, 0) / peak) ** power)

  const images: DeviceArray[] = []
  for (const [k, power] of POWERS.entries()) {
    const lineIntegrals = async (view: number) =>
      (await channel.lineIntegrals(view)).map((value) => termOf(value - air, power))
    const steps = filteredBackProjection(
      problem,
      { ...channel, lineIntegrals },
      { ...startFilter(problem), window: 'hann' },
    )
    images.push(yield* during(k / POWERS.length, (k + 1) / POWERS.length, steps))
  }
  using parts = together(images)
  const weights = await flatteningWeights(problem, parts)

  // Made-up rays of equal counts, so that the whole curve is fitted equally well.
  const depths = range(400).map((step) => peak * (step / 399) ** 1.5)
  const paths = depths.map((depth) => sum(POWERS.map((power, k) => weights[k] * termOf(depth, power))))
  const rays = new PathHistogram().add(
    paths,
    depths.map(() => 1),
    depths.map((depth) => Math.exp(depth + air)),
  )
  return fitCurve(straight, rays, 100)
}
