import type { ProximalMap } from '../../costs/composite'
import { meanOf, PoissonCost } from '../../costs/pet/poisson'
import type { EmissionProblem } from '../../costs/pet/problem'
import { TotalVariationProx } from '../../costs/total-variation-prox'
import type { Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { max, ratioOrZero } from '../../device/formula/value'
import { defaultSubsets, osemStart } from '../../solvers/pet/osem'
import { WEIGHTS } from './default-weights'

/** A first image of the whole scan, and the sizes that defaults follow from. The arrays live as long as the job. */
export interface WarmStart {
  readonly image: DeviceArray
  readonly cost: PoissonCost
  /** The mean counts of the bins that see the image. */
  readonly meanCounts: number
  /** Voxels along a line through the object, or along a time bin's part of it: a row's sum over this is its typical entry. */
  readonly across: number
  /** A typical voxel of the object. This and the next two are means weighted by the activity. */
  readonly level: number
  readonly sensitivity: number
  /**
   * The standard deviation that counting noise gives a voxel's gradient: the root of its Fisher information. An ℓ1
   * penalty of this weight just holds the noise back, whatever the counts, the units and the voxel's size.
   */
  readonly slopeNoise: number
}

/** The share of a job's progress that the start takes. */
export const START_SHARE = 0.1

const MAX_PASSES = 12

/** The start has about `updates` updates of OSEM. */
export async function* warmStart(problem: EmissionProblem, updates = 48): Steps<WarmStart> {
  const { device, grid } = problem
  const passes = Math.min(Math.ceil(updates / defaultSubsets(problem)), MAX_PASSES)
  const image = yield* during(0, START_SHARE, osemStart(problem, passes), { keepCost: false })
  const [data] = await problem.subsets(1)
  const cost = new PoissonCost(device, data)
  const [voxels, activity, counts, moment] = await device.reduce(
    'sum',
    (x) => {
      // A voxel times its neighbour, and not its square, which the noise would raise.
      const detected = x.image.times(x.sensitivity)
      return [x.sensitivity.above(0), x.image, detected, detected.times(x.image.neighbour([1, 0, 0]))]
    },
    { image, sensitivity: data.sensitivity },
  )
  const timed = (problem.timeReach ?? Infinity) / grid.voxel[0]
  const across = Math.max(Math.min(Math.sqrt((4 * voxels) / (Math.PI * grid.size[2])), timed), 1)
  using projection = cost.project(image)
  using rowSums = cost.rowSums()
  const [information, bins] = await device.reduce(
    'sum',
    (x) => [ratioOrZero(x.projection, meanOf(x)).times(x.rowSums), x.rowSums.above(0)],
    { ...cost.bins(projection), rowSums },
  )
  // An empty image has no sizes, and then any will do.
  const mean = (sum: number, weight: number) => (sum > 0 && weight > 0 ? sum / weight : 1)
  return {
    image,
    cost,
    across,
    meanCounts: mean(problem.totalCounts, bins),
    level: mean(moment, counts),
    sensitivity: mean(counts, activity),
    slopeNoise: Math.sqrt(mean(information / across, activity)),
  }
}

/**
 * Takes the noise out of the start with a penalty, in place, by the step that a voxel's own curvature allows. A solver's
 * steps are held far shorter by the lines that graze the body, and would spend a hundred projections on this.
 */
export async function settle({ device }: EmissionProblem, { image, slopeNoise }: WarmStart, prox: ProximalMap) {
  using settled = await prox.apply(image, 1 / slopeNoise ** 2, { gap: 1e-2 })
  device.update(image, (x) => x.settled, { settled })
}

/** The start for methods that cannot move a voxel from 0: settled by total variation, and at least `share` of the level. */
export async function positiveStart(problem: EmissionProblem, start: WarmStart, strength: number, share: number) {
  const { device, grid } = problem
  const { image, cost, level, slopeNoise } = start
  const weight = strength * WEIGHTS['anisotropic-tv'] * slopeNoise
  using prox = new TotalVariationProx(device, grid, { weight, isotropic: false, maxSteps: 50 })
  await settle(problem, start, prox)
  return cost.masked(device.update(image, (x) => max(x.image, x.minValue), { image, minValue: share * level }))
}
