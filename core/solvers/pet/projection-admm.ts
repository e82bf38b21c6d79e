import { backgroundOf, meanOf, type Bin, type PoissonCost } from '../../costs/pet/poisson'
import { poissonDeviance } from '../../costs/poisson-deviance'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { log, max, min, ratioOrZero, select, sqrt, type Value } from '../../device/formula/value'
import { SpectralPenalty } from './spectral-penalty'

export interface ProjectionAdmmOptions {
  readonly cost: PoissonCost
  /** The image step: EM on the image raised by `shift`, or, without one, a separable parabola. */
  readonly shift?: DeviceArray
  /** ρ at the start, in 1 / counts. */
  readonly penalty: number
  readonly adaptive: boolean
  readonly iterations: number
}

/** The split z ≥ 0 and its multiplier λ ≤ 0 are never both other than 0, so one array, `split`, holds their sum. */
type SplitBin = Bin & { split: Value; penalty: Value }

/** ρ(Ax + r - z) + λ: the slope of the constraint's terms. */
const pullOf = (x: SplitBin) => meanOf(x).minus(max(x.split, 0)).times(x.penalty).plus(min(x.split, 0))

function nextSplit(x: SplitBin): Value {
  const free = meanOf(x).plus(min(x.split, 0).over(x.penalty))
  return select(free.above(0), free, free.times(x.penalty))
}

/** Only z is kept non-negative, so the mean can dip below 0 on the way. */
const flooredMean = (bin: Bin) => max(meanOf(bin), backgroundOf(bin).times(1e-3))

const countRatio = (bin: Bin) => ratioOrZero(bin.counts, flooredMean(bin))

/** The least curvature of a parabola above the bin's cost for all Ax ≥ 0; below that, the cost's own. */
export function optimalCurvature(bin: Bin): Value {
  const background = backgroundOf(bin)
  const t = ratioOrZero(bin.projection, background)
  const series = t.times(t.times(t.times(-8 / 5).plus(3 / 2)).minus(4 / 3)).plus(1)
  const direct = log(t.plus(1))
    .minus(t.over(t.plus(1)))
    .times(2)
    .over(t.squared())
  const atZero = ratioOrZero(ratioOrZero(bin.counts, background), background)
  const own = ratioOrZero(countRatio(bin), flooredMean(bin))
  return select(t.above(0), atZero.times(select(t.below(0.03), series, direct)), own)
}

type EmVoxel = Record<'image' | 'ratios' | 'sensitivity' | 'pull' | 'damping' | 'shift', Value>

/** The root t ≥ 0 of the surrogate's slope, s + g + α(t - t₀) - e t₀ / t, where t is the voxel plus the shift. */
export function shiftedEmStep({ image, ratios, sensitivity, pull, damping, shift }: EmVoxel): Value {
  const raised = max(image.plus(shift), 0)
  const half = sensitivity.plus(pull).minus(damping.times(raised)).over(2)
  const gain = ratios.times(raised)
  const root = sqrt(half.squared().plus(damping.times(gain)))
  const next = select(half.below(0), ratioOrZero(root.minus(half), damping), ratioOrZero(gain, root.plus(half)))
  return select(sensitivity.above(0), next.minus(shift), 0)
}

/**
 * Minimises the Poisson cost f(x) over Ax + r ≥ 0 (6), (7), in place; voxels may be negative. r is the background. With
 * the split z = Ax + r, its multiplier λ and the penalty ρ, ADMM repeats
 *
 *     x ← one step on f(x) + ρ ‖Ax + r - z + λ/ρ‖² / 2      of EM (24), or of a separable parabola (25), (26)
 *     z ← max(Ax + r + λ/ρ, 0)                              (15)
 *     λ ← λ + ρ (Ax + r - z)                                (14)
 *
 * Lim, Dewaraja and Fessler, "Reducing bias in Y-90 PET images by enforcing non-negativity in projection space".
 */
export async function* projectionAdmm(
  device: Device,
  image: DeviceArray,
  { cost, shift, penalty: firstPenalty, adaptive, iterations }: ProjectionAdmmOptions,
): Steps<DeviceArray> {
  const { projector, sensitivity } = cost.data
  using projection = projector.forward(image)
  using split = device.map((x) => max(meanOf(x), 0), cost.bins(projection))
  using rowSums = cost.rowSums()
  using squaredSums = shift && projector.back(rowSums)
  using spectral = new SpectralPenalty(device, firstPenalty)
  let penalty = firstPenalty
  const bins = () => ({ ...cost.bins(projection), split, penalty, rowSums })

  function backOf(formula: (bin: SplitBin & { rowSums: Value }) => Value): DeviceArray {
    using values = device.map(formula, bins())
    return projector.back(values)
  }

  async function emStep(shift: DeviceArray, squaredSums: DeviceArray): Promise<void> {
    using ratios = backOf(countRatio)
    // Above the largest shift the constraint holds by itself, and its back projection can be saved.
    const isPulled = device.stallsOnReads || (await device.max((x) => pullOf(x).squared(), bins())) > 1e-12
    using pull = isPulled ? backOf(pullOf) : device.zeros(image.shape)
    const voxels = { image, ratios, sensitivity, pull, shift, squaredSums, penalty }
    device.update(image, (x) => shiftedEmStep({ ...x, damping: x.squaredSums.times(x.penalty) }), voxels)
  }

  function parabolicStep(): void {
    using slope = backOf((x) => pullOf(x).minus(countRatio(x)).plus(1))
    using curvature = backOf((x) => optimalCurvature(x).plus(x.penalty).times(x.rowSums))
    const voxels = { image, slope, curvature, sensitivity }
    device.update(
      image,
      (x) => select(x.sensitivity.above(0), x.image.minus(ratioOrZero(x.slope, x.curvature)), 0),
      voxels,
    )
  }

  for (let iteration = 1; iteration <= iterations; iteration++) {
    if (shift && squaredSums) await emStep(shift, squaredSums)
    else parabolicStep()
    projector.forward(
      image,
      device.update(projection, () => 0, {}),
    )
    using intermediate = adaptive && spectral.isDue(iteration) ? device.map(pullOf, bins()) : undefined
    device.update(split, nextSplit, bins())
    const [value, adapted] = await Promise.all([
      device.sum((x) => poissonDeviance(x.counts, flooredMean(x)), bins()),
      intermediate ? spectral.adapted(penalty, [projection, intermediate, split]) : penalty,
    ])
    penalty = adapted
    if (yield { done: iteration, total: iterations, cost: value, image }) break
  }
  return image
}
