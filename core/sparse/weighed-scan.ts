import { defaultPenalty } from '../costs/default-penalty'
import { weightedSubsets, type WeightedSubset } from '../costs/weighted-data'
import type { DeviceArray } from '../device/array'
import { coverageOf } from '../geometry/coverage'
import type { Problem, Steps } from '../methods/method'
import { clamp } from '../numbers'
import { startImage } from '../solvers/start-image'
import { orderedSubsets } from '../solvers/subsets'

/** No ray counts for more than this many typical ones, or the rays through air would set the solver's step. */
const MOST_TRUST = 3
/** An edge costs wavelets less than it costs total variation, so they need more weight to smooth as much. */
const WAVELET_FACTOR = 1.5

export interface WeighedScan {
  readonly rays: WeightedSubset
  readonly start: DeviceArray
  /** The weights that suit the scan. */
  readonly usualWeights: { readonly variation: number; readonly wavelet: number }
}

/** What a method with an ℓ1 penalty begins from. */
export async function* weighedScan(problem: Problem): Steps<WeighedScan> {
  const [channel] = problem.scan.channels
  const { image, level, noise } = yield* startImage(problem, channel)
  const [rays] = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1), MOST_TRUST)
  using backWeights = rays.projector.back(rays.weights)
  const choice = { potential: 'huber', strength: 1, level, noise } as const
  const { beta, delta } = await defaultPenalty(problem, image, backWeights, choice)
  // The default edge-preserving penalty's slope at an edge. FBP of a short arc shows only a part of the noise.
  const variation = beta * delta * clamp(180 / coverageOf(channel.angles).arc, 1, 2)
  return { rays, start: image, usualWeights: { variation, wavelet: WAVELET_FACTOR * variation } }
}
