import { filteredBackProjection, naturalCutoff } from '../analytic/filtered-back-projection'
import type { RampFilter } from '../analytic/ramp'
import { imageStatistics, type ImageStatistics } from '../costs/image-statistics'
import type { DeviceArray } from '../device/array'
import { uploadVolume } from '../device/layout'
import { max } from '../formula/value'
import { coverageOf } from '../geometry/coverage'
import { PATIENT_AXES } from '../geometry/grid'
import { resampleOnto } from '../geometry/resample'
import type { Problem, Steps } from '../methods/method'
import { during } from '../methods/progress'
import type { Channel } from '../scan/scan'
import { sirt } from './sirt'
import { defaultSubsetCount } from './subsets'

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

/**
 * Where an iterative method begins, with the noise and level that its defaults follow from. It is FBP, but SIRT on a
 * limited arc: what FBP gets wrong there the data cannot show, so no iteration would remove it.
 */
export async function* startImage(problem: Problem, channel: Pick<Channel, 'angles' | 'lineIntegrals'>): Steps<Start> {
  const { device, scan, grid } = problem
  const limited = scan.geometry.feedPerView === 0 && coverageOf(channel.angles).arc < 170
  using sharp = scan.projectedFrom
    ? uploadVolume(device, grid, resampleOnto(scan.projectedFrom, { grid, axes: PATIENT_AXES }).values)
    : yield* during(0, limited ? 0.1 : 1, filteredBackProjection(problem, channel, startFilter(problem)))
  const { level, noise } = await imageStatistics(problem, sharp)
  const analytic = !limited && !scan.projectedFrom && scan.geometry.feedPerView === 0
  if (!limited) return { level, noise, analytic, image: device.map((x) => max(x.sharp, 0), { sharp }) }

  const image = yield* during(
    0.1,
    1,
    sirt(problem, channel, { iterations: 5, subsets: defaultSubsetCount(problem, channel.angles) }),
    { keepCost: false },
  )
  return { level: (await imageStatistics(problem, image)).level, noise, analytic, image }
}
