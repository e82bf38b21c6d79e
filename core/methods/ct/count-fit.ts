import type { Values } from '../../base/settings'
import type { RawCounts } from '../../costs/count-likelihoods'
import { balancedPenalty, typicalWeight } from '../../costs/default-penalty'
import { withLimitedTrust } from '../../costs/limited-trust'
import { pooledSinogram } from '../../costs/pooled-counts'
import { electronicNoiseOf, holdsPhotons, rawCountSubsets } from '../../costs/raw-counts'
import type { RayCost } from '../../costs/ray-cost'
import type { Penalty } from '../../costs/roughness'
import { orderedSubsets, backProjectSample, type Subset } from '../../costs/subsets'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import { fitRays, usesSubsets, type FitOptions } from '../../solvers/fit-rays'
import { startImage } from '../../solvers/start-image'
import {
  automaticIterationsSetting,
  noiseSetting,
  strengthSetting,
  subsetsSetting,
  softenEdgesSetting,
  softened,
} from '../shared/common'
import { optimizerSetting, planOptimizer } from '../shared/optimizer-settings'

/** Those of every method that fits the counts as they were measured. */
export const COUNT_SETTINGS = {
  iterations: automaticIterationsSetting,
  strength: strengthSetting,
  background: {
    type: 'number',
    label: 'Background',
    help: 'Scatter or other signal in every reading, beyond the dark frame.',
    unit: 'counts',
    min: 0,
    max: 1e12,
    default: 0,
    advanced: true,
  },
  trust: {
    type: 'number',
    label: 'Limit on a ray’s weight',
    help: 'No ray counts for more than this many typical ones. A high limit gives the pure likelihood, which rings at the outline.',
    min: 1,
    max: 1e9,
    default: 3,
    advanced: true,
  },
  softenEdges: softenEdgesSetting,
  noise: noiseSetting,
  optimizer: optimizerSetting,
  subsets: subsetsSetting,
} as const

export interface CountLikelihood {
  readonly cost: RayCost<RawCounts>
  /** In photons. */
  readonly minVariance?: number
}

/** As a share of the object's value. At low dose δ would otherwise grow until it blurred soft-tissue edges too. */
const MAX_DELTA = 0.02

/** The start image, the counts on the device in `count` subsets, and penalties sized for them. */
export async function* prepareCountFit(
  problem: Problem,
  settings: Pick<Values<typeof COUNT_SETTINGS>, 'background' | 'trust' | 'noise'>,
  { cost, minVariance = 0 }: CountLikelihood,
  count: number,
) {
  const { device, scan } = problem
  const [channel] = scan.channels
  const countNoise = { electronic: await electronicNoiseOf(problem, channel), background: settings.background }
  const views = orderedSubsets(problem, channel.angles, count)
  const raw = await rawCountSubsets(problem, channel, views, { ...countNoise, minVariance })

  const pooled = holdsPhotons(channel) ? await pooledSinogram(channel, scan.geometry.columns, countNoise) : undefined
  const plain = yield* during(0, pooled ? 0.5 : 1, startImage(problem, channel))
  if (pooled) plain.image[Symbol.dispose]()
  const { image, level } = pooled ? yield* during(0.5, 1, startImage(problem, pooled)) : plain
  const { noise = plain.noise } = settings
  problem.chose({ noise })

  async function typical<S extends Subset>(subsets: readonly S[], weights: (subset: S) => DeviceArray) {
    using backWeights = backProjectSample(problem, subsets, weights)
    return await typicalWeight(problem, image, level, backWeights)
  }
  const crossings = await typical(raw, ({ rays }) => device.filled(rays.counts.shape, 1))
  const unlimited = await typical(raw, ({ rays }) => device.map(cost.usualCurvature, rays))
  // A scan of nothing has no typical ray.
  const rayWeight = unlimited / crossings || 1
  const limited = withLimitedTrust(cost)
  const subsets = raw.map((subset) => ({
    ...subset,
    rays: { measured: subset.rays, maxWeight: settings.trust * rayWeight },
  }))
  const weight = await typical(subsets, ({ rays }) => device.map(limited.usualCurvature, rays))

  function penaltyOf(potential: 'huber' | 'quadratic', strength: number): Penalty {
    const { roughness, beta, delta } = balancedPenalty(problem, weight, { potential, strength, noise, level })
    const narrowing = potential === 'huber' ? Math.max(delta / (MAX_DELTA * level), 1) : 1
    return { roughness, beta: beta * narrowing, delta: delta / narrowing }
  }
  return { image, level, data: { cost: limited, subsets }, penaltyOf, rayWeight }
}

interface SmoothFit extends Pick<FitOptions, 'lineSteps'> {
  readonly potential: 'huber' | 'quadratic'
  /** Values may go below 0, where the optimiser is a general one. */
  readonly unbounded?: boolean
}

/** Fits the counts under a penalty that is smooth, by the optimiser that the settings ask for. */
export async function* fitCountsSmoothly(
  problem: Problem,
  settings: Values<typeof COUNT_SETTINGS>,
  likelihood: CountLikelihood,
  { potential, lineSteps, unbounded }: SmoothFit,
): Steps<DeviceArray> {
  const { optimizer, subsets, iterations } = planOptimizer(problem, settings, {
    mustSettle: true,
    accelerates: !unbounded,
  })
  const preparation = 3 / (iterations + 3)
  const fit = yield* during(0, preparation / 3, prepareCountFit(problem, settings, likelihood, subsets))
  const penalty = fit.penaltyOf(potential, settings.strength)
  const options = { optimizer, iterations, penalty, lineSteps, unbounded: unbounded && !usesSubsets(optimizer) }
  const image = yield* during(preparation, 1, fitRays(problem, fit.image, fit.data, options))
  return softened(problem, settings, image, fit.level)
}
