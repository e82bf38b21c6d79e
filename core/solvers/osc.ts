import { clamp as clamped, range, sum } from '../base/numbers'
import { countedSubsets, type CountedSubset } from '../costs/counted-data'
import { poissonDeviance } from '../costs/poisson-deviance'
import type { RayModel } from '../costs/polychromatic-rays'
import { backProjectAll, orderedSubsets, hasManyViews } from '../costs/subsets'
import type { Problem, Steps } from '../data/problem'
import type { Channel } from '../data/scan/scan'
import { together, type DeviceArray, type DeviceSums } from '../device/array'
import type { Traced } from '../device/bind'
import type { Device } from '../device/device'
import { clamp, exp, max, ratioOrZero, select, type Value } from '../device/formula/value'
import { turnsOf } from '../geometry/coverage'
import type { Start } from './start-image'
import { descendTotalVariation } from './tv-descent'

export interface OscOptions {
  readonly iterations: number
  /** The number of subsets falls geometrically from the first to the last. */
  readonly subsets: number
  readonly finalSubsets: number
  /** The paper's c: the length of each TV step, as a share of the change that the pass through the data made. */
  readonly tvStep: number
  readonly model: RayModel
}

/** The update multiplies, so a voxel at zero would stay there. These floors are shares of the object's level. */
const START_FLOOR = { fewViews: 3e-3, manyViews: 3e-4 }
const FLOOR = 1e-5

/**
 * The paper's 5 iterations of 84 subsets falling to 9, or fewer subsets where that would leave under 8 views in each.
 * From a `closeStart` there is little left to mend, and more passes would only fit the noise.
 */
export function defaultOscSchedule(angles: readonly number[], closeStart: boolean) {
  const turns = Math.max(Math.abs(angles.at(-1)! - angles[0]) / 360, 1)
  const subsets = clamped(Math.floor(angles.length / turns / 8), 1, closeStart ? 25 : 84)
  return { iterations: closeStart ? 2 : 5, subsets, finalSubsets: Math.min(subsets, 9) }
}

/** Views in a turn: subsets as large as `subset` are so alike that the divisor of the first `sample` serves for all. */
const ALIKE_VIEWS = { subset: 24, sample: 160 }

/**
 * Adds the two sums of (12) over the rays of some subsets to `excess` and, if it is given, to `scale`. Their cost is
 * added to `costs`.
 */
function addConvexSums(
  device: Device,
  rays: ReturnType<RayModel>,
  group: readonly CountedSubset[],
  sums: { excess: DeviceArray; scale?: DeviceArray; costs: DeviceSums },
) {
  for (const { projector, views, counts, blank } of group) {
    using integrals = rays.integrals(projector, { views })
    using excess = device.zeros(integrals.shape)
    device.updateMany(
      [excess, integrals],
      (x) => {
        const expected = x.blank.times(exp(x.integrals.negated()))
        return [expected.minus(x.counts), expected.times(max(x.integrals, 0)), poissonDeviance(x.counts, expected)]
      },
      { integrals, counts, blank },
      sums.costs,
    )
    projector.back(excess, sums.excess)
    if (sums.scale) projector.back(integrals, sums.scale)
  }
}

type ConvexInputs = { image: DeviceArray; excess: DeviceArray; scale: DeviceArray; share: number; floor: number }

/** The update (12), where `share` of `scale` is the divisor. */
function convexUpdate(x: Traced<ConvexInputs>): Value {
  // In air the divisor is nearly zero, so one noisy subset could throw a voxel anywhere.
  const factor = clamp(ratioOrZero(x.excess, x.scale.times(x.share)).plus(1), 0.2, 3)
  return select(x.image.above(0), max(x.image.times(factor), x.floor), 0)
}

/**
 * The ordered-subsets convex algorithm (OSC): raises the Poisson likelihood -Σ_i (ȳ_i + Y_i t_i) (11), and lowers
 * total variation after each pass. It takes over `start.image`. For each subset of the rays:
 *
 *     μ_j ← μ_j + μ_j Σ_i l_ij (ȳ_i - Y_i) / Σ_i l_ij t_i ȳ_i,   ȳ_i = b_i exp(-t_i)        (12)
 *
 * μ is the image, l_ij the length of ray i in voxel j, Y the counts and b the open beam. t is the line integral that
 * `model` predicts, for one energy (2) or a spectrum (1). Di Schiavi Trotta and others, "Beam-hardening corrections
 * through a polychromatic projection model integrated to an iterative reconstruction algorithm". The paper spells out
 * neither the TV steps nor the fall in subsets. TV is no term of the cost, which need not fall.
 * The divisor hardly changes once ȳ is near Y, so with large subsets it is projected back for the first few only.
 */
export async function* oscTv(
  problem: Problem,
  channel: Channel,
  { image, level }: Start,
  options: OscOptions,
): Steps<DeviceArray> {
  const { device } = problem
  const { iterations, finalSubsets, tvStep, model } = options
  const subsets = await countedSubsets(problem, channel, orderedSubsets(problem, channel.angles, options.subsets))
  using data = together(subsets.flatMap(({ counts, blank }) => [counts, blank]))
  {
    using seen = backProjectAll(problem, subsets.slice(0, Math.ceil(subsets.length / 8)), ({ blank }) =>
      device.copy(blank),
    )
    device.update(image, (x) => select(x.seen.plus(x.image).above(0), max(x.image, x.floor), 0), {
      image,
      seen,
      floor: START_FLOOR[hasManyViews(problem) ? 'manyViews' : 'fewViews'] * level,
    })
  }

  const viewsIn = (group: readonly CountedSubset[]) => sum(group.map(({ views }) => views.length))
  const turns = Math.max(turnsOf(channel.angles), 1)
  const areAlike = viewsIn(subsets) >= ALIKE_VIEWS.subset * turns * subsets.length
  using sampleScale = areAlike ? device.zeros(image.shape) : undefined
  let sampled = 0

  function step(group: readonly CountedSubset[], costs: DeviceSums) {
    const isKnown = sampled >= Math.min(ALIKE_VIEWS.sample * turns, viewsIn(subsets))
    using excess = device.zeros(image.shape)
    using scale = isKnown ? undefined : device.zeros(image.shape)
    using rays = model(image)
    addConvexSums(device, rays, group, { excess, scale, costs })
    if (sampleScale && scale) {
      device.addScaled(sampleScale, 1, scale)
      sampled += viewsIn(group)
    }
    const share = scale ? 1 : viewsIn(group) / sampled
    device.update(image, convexUpdate, { image, excess, scale: scale ?? sampleScale!, share, floor: FLOOR * level })
  }

  for (let iteration = 0; iteration < iterations; iteration++) {
    const fall = iterations > 1 ? iteration / (iterations - 1) : 0
    const count = Math.round(subsets.length * Math.min(finalSubsets / subsets.length, 1) ** fall)
    const edge = (group: number) => Math.round((group * subsets.length) / count)
    using previous = tvStep > 0 ? device.copy(image) : undefined
    using costs = device.sums()
    for (const group of range(count)) {
      step(subsets.slice(edge(group), edge(group + 1)), costs)
      const done = iteration + (group + 1) / count
      if (group < count - 1 && (yield { done, total: iterations, image })) return image
    }
    if (previous) descendTotalVariation(problem, image, previous, { share: tvStep, level, floor: FLOOR * level })
    if (yield { done: iteration + 1, total: iterations, cost: await costs.total(), image }) break
  }
  return image
}
