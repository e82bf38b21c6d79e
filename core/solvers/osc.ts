import { clamp as clamped, range } from '../base/numbers'
import { countedSubsets, type CountedSubset } from '../costs/counted-data'
import { poissonDeviance } from '../costs/poisson-deviance'
import type { RayModel } from '../costs/polychromatic-rays'
import { backProjectAll, orderedSubsets } from '../costs/subsets'
import { Differences } from '../costs/total-variation'
import type { Problem, Steps } from '../data/problem'
import type { Channel } from '../data/scan/scan'
import { together, type DeviceArray, type DeviceSums } from '../device/array'
import type { Device } from '../device/device'
import { clamp, exp, max, ratioOrZero, select, sqrt } from '../device/formula/value'
import type { Start } from './start-image'

export interface OscOptions {
  readonly iterations: number
  /** The number of subsets falls geometrically from the first to the last. */
  readonly subsets: number
  readonly finalSubsets: number
  /** The paper's c: the length of each TV step, as a share of the change that the pass through the data made. */
  readonly tvStep: number
  readonly model: RayModel
}

const TV_STEPS = 20
/** The update multiplies, so a voxel at zero would stay there. These floors are shares of the object's level. */
const START_FLOOR = 3e-3
const FLOOR = 1e-5

/** The paper's 84 falling to 9, or fewer where that would leave under 8 views in each. */
export function defaultOscSubsets(angles: readonly number[]): Pick<OscOptions, 'subsets' | 'finalSubsets'> {
  const turns = Math.max(Math.abs(angles.at(-1)! - angles[0]) / 360, 1)
  const subsets = clamped(Math.floor(angles.length / turns / 8), 1, 84)
  return { subsets, finalSubsets: Math.min(subsets, 9) }
}

/** The update (12) over the rays of some subsets. Their cost before the step is added to `costs`. */
function convexStep(
  device: Device,
  image: DeviceArray,
  group: readonly CountedSubset[],
  model: RayModel,
  floor: number,
  costs: DeviceSums,
) {
  using sums = together([device.zeros(image.shape), device.zeros(image.shape)])
  using rays = model(image)
  for (const { projector, counts, blank } of group) {
    using integrals = rays.integrals(projector)
    using excess = device.zeros(integrals.shape)
    device.updateMany(
      [excess, integrals],
      (x) => {
        const expected = x.blank.times(exp(x.integrals.negated()))
        return [expected.minus(x.counts), expected.times(max(x.integrals, 0)), poissonDeviance(x.counts, expected)]
      },
      { integrals, counts, blank },
      costs,
    )
    projector.back(excess, sums[0])
    projector.back(integrals, sums[1])
  }
  device.update(
    image,
    (x) => {
      // In air the divisor is nearly zero, so one noisy subset could throw a voxel anywhere.
      const factor = clamp(ratioOrZero(x.excess, x.scale).plus(1), 0.2, 3)
      return select(x.image.above(0), max(x.image.times(factor), x.floor), 0)
    },
    { image, excess: sums[0], scale: sums[1], floor },
  )
}

/** Each step is `share` of the distance from `previous` to `image`. Its length is found on the device. */
function descendTotalVariation(
  { device, grid }: Problem,
  image: DeviceArray,
  previous: DeviceArray,
  share: number,
  level: number,
) {
  const differences = new Differences(grid)
  if (differences.count === 0) return
  using change = device.addUp(device.sums(), (x) => [x.image.minus(x.previous).squared()], { image, previous })
  // `previous` has served, and its memory takes the gradient.
  const gradient = previous
  for (let step = 0; step < TV_STEPS; step++) {
    using square = device.sums()
    device.updateMany(
      [gradient],
      (x) => {
        const slope = differences.variationGradient(x.image, x.softness)
        return [slope, slope.squared()]
      },
      { image, softness: 1e-4 * level },
      square,
    )
    device.update(
      image,
      (x) => {
        const size = x.share.times(sqrt(ratioOrZero(x.change[0], x.square[0])))
        return select(x.image.above(0), max(x.image.minus(x.gradient.times(size)), x.floor), 0)
      },
      { image, gradient, change, square, share, floor: FLOOR * level },
    )
  }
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
      floor: START_FLOOR * level,
    })
  }

  for (let iteration = 0; iteration < iterations; iteration++) {
    const fall = iterations > 1 ? iteration / (iterations - 1) : 0
    const count = Math.round(subsets.length * Math.min(finalSubsets / subsets.length, 1) ** fall)
    const edge = (group: number) => Math.round((group * subsets.length) / count)
    using previous = tvStep > 0 ? device.copy(image) : undefined
    using costs = device.sums()
    for (const group of range(count)) {
      convexStep(device, image, subsets.slice(edge(group), edge(group + 1)), model, FLOOR * level, costs)
      const done = iteration + (group + 1) / count
      if (group < count - 1 && (yield { done, total: iterations, image })) return image
    }
    if (previous) descendTotalVariation(problem, image, previous, tvStep, level)
    if (yield { done: iteration + 1, total: iterations, cost: await costs.total(), image }) break
  }
  return image
}
