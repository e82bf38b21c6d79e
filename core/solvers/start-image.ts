import { imageStatistics, type ImageStatistics } from '../costs/image-statistics'
import { blurred } from '../costs/operators/blur'
import { blockOfNine } from '../costs/operators/neighbours'
import { uploadOnto } from '../costs/operators/regrid'
import { defaultSubsetCount } from '../costs/subsets'
import type { Problem, Steps } from '../data/problem'
import { during } from '../data/progress'
import type { Projections } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import type { Field } from '../device/formula/inputs'
import { max, total, select, type Value } from '../device/formula/value'
import { isLimitedArc } from '../geometry/coverage'
import { isHelical } from '../geometry/helix'
import { filteredBackProjection, naturalCutoff } from './analytic/filtered-back-projection'
import type { RampFilter } from './analytic/ramp'
import { withRowsRepeated, withSlicesRepeated, isLongerThanCone } from './long-object'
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

/** Below this share of the object's value, a voxel's surroundings are air. */
const AIR = 0.03

/** Noise in air is smoothed before it is clipped, or it would leave a haze there, and the skin darker by as much. */
export function withoutNegatives(image: Field, level: Value): Value {
  const smooth = total([...blockOfNine(image), ...blockOfNine(image, 2)]).over(18)
  return max(select(smooth.below(level.times(AIR)), smooth, image), 0)
}

/** FBP, with the object taken to go on past the ends of the scan. */
export async function* startingFbp(problem: Problem, channel: Projections): Steps<DeviceArray> {
  const taller = withRowsRepeated(problem, channel)
  const image = yield* filteredBackProjection(taller.problem, taller.channel, startFilter(problem))
  return withSlicesRepeated(problem, channel.angles.length, image)
}

/** The unsmoothed image: FBP, or what the scan was projected from. */
export async function* sharpImage(problem: Problem, channel: Projections): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  return scan.projectedFrom ? uploadOnto(device, grid, scan.projectedFrom) : yield* startingFbp(problem, channel)
}

/** In voxels: wider than any detail that a method without a penalty leaves to its iterations. */
const OUTLINE_BLUR = 6

/**
 * The start of a method that begins with an empty image. Of an object longer than the cone that would never fill the
 * outermost slices, so there it is a blurred FBP.
 */
export async function* plainStart(problem: Problem): Steps<DeviceArray | undefined> {
  const { device, scan, grid } = problem
  const [channel] = scan.channels
  if (!(await isLongerThanCone(scan))) return undefined
  using sharp = yield* startingFbp(problem, channel)
  const image = blurred(device, grid, sharp, OUTLINE_BLUR * grid.voxel[0])
  return device.update(image, (x) => max(x.image, 0), { image })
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
  if (!limited)
    return { level, noise, analytic, image: device.map((x) => withoutNegatives(x.sharp, x.level), { sharp, level }) }

  const image = yield* during(
    0.1,
    1,
    sirt(problem, channel, { iterations: 5, subsets: defaultSubsetCount(problem, channel.angles) }),
    { keepCost: false },
  )
  return { level: (await imageStatistics(problem, image)).level, noise, analytic, image }
}
