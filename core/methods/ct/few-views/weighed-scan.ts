import { clamp } from '../../../base/numbers'
import { slopeAtEdges } from '../../../costs/default-penalty'
import { orderedSubsets } from '../../../costs/subsets'
import { EVEN_TRUST, weightedSubsets, type WeightedSubset } from '../../../costs/weighted-data'
import type { Problem, Steps } from '../../../data/problem'
import type { DeviceArray } from '../../../device/array'
import { coverageOf } from '../../../geometry/coverage'
import { startImage } from '../../../solvers/start-image'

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
  const start = yield* startImage(problem, channel)
  const [rays] = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, 1), EVEN_TRUST)
  using backWeights = rays.projector.back(rays.weights)
  // FBP of a short arc shows only a part of the noise.
  const variation =
    (await slopeAtEdges(problem, start, backWeights)) * clamp(180 / coverageOf(channel.angles).arc, 1, 2)
  return { rays, start: start.image, usualWeights: { variation, wavelet: WAVELET_FACTOR * variation } }
}
