import { imageStatistics, type ImageStatistics } from '../costs/image-statistics'
import { uploadOnto } from '../costs/operators/regrid'
import { defaultSubsetCount } from '../costs/subsets'
import type { Problem, Steps } from '../data/problem'
import { during } from '../data/progress'
import type { Projections } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { max } from '../device/formula/value'
import { isLimitedArc } from '../geometry/coverage'
import { isHelical } from '../geometry/helix'
import { filteredBackProjection, naturalCutoff } from './analytic/filtered-back-projection'
import type { RampFilter } from './analytic/ramp'
import { sirt } from './sirt'

export interface Start extends ImageStatistics {
  /** In 1/mm, and nowhere negative. */
  readonly image: DeviceArray
  /** It is the FBP of a scan that FBP suits. */
  readonly analytic: boolean
}

export const startFilter = ({ scan, grid }: Problem): RampFilter => ({
  window: 'shepp-logan',
  cutoff: naturalCutoff(scan.geometry, grid),
})

/** The unsmoothed image: FBP, or what the scan was projected from. */
export async function* sharpImage(problem: Problem, channel: Projections): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  return scan.projectedFrom
    ? uploadOnto(device, grid, scan.projectedFrom)
    : yield* filteredBackProjection(problem, channel, startFilter(problem))
}

/**
 * Where an iterative method begins, with the noise and level that its defaults follow from. It is FBP, but SIRT on a
 * limited arc: what FBP gets wrong there the data cannot show, so no iteration would remove it.
 */
export async function* startImage(problem: Problem, channel: Projections): Steps<Start> {
  const { device, scan } = problem
  const limited = !isHelical(scan.geometry) && isLimitedArc(channel.angles)
  using sharp = yield* during(0, limited ? 0.1 : 1, sharpImage(problem, channel))
  const { level, noise } = await imageStatistics(problem, sharp)
  const analytic = !limited && !scan.projectedFrom && !isHelical(scan.geometry)
  if (!limited) return { level, noise, analytic, image: device.map((x) => max(x.sharp, 0), { sharp }) }

  const image = yield* during(
    0.1,
    1,
    sirt(problem, channel, { iterations: 5, subsets: defaultSubsetCount(problem, channel.angles) }),
    { keepCost: false },
  )
  return { level: (await imageStatistics(problem, image)).level, noise, analytic, image }
}
