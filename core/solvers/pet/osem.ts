import { clamp, range } from '../../base/numbers'
import type { EmissionProblem, OrderedSubset, EventSubset } from '../../costs/pet/problem'
import { poissonDeviance } from '../../costs/poisson-deviance'
import type { Steps } from '../../data/problem'
import type { DeviceArray, DeviceSums } from '../../device/array'
import type { Device } from '../../device/device'
import { max, ratioOrZero, select, log } from '../../device/formula/value'

/** Fewer views than this in a subset no longer stand for the whole scan. */
const MIN_VIEWS = 16

const MAX_SUBSETS = 16

/** A subset that has no counts on a voxel's lines sets it to 0 for good. So many for each line of a view rule that out. */
const MIN_COUNTS = 20

/** Bounds counts / mean where the image explains none of a bin's counts. */
const MIN_MEAN = 1e-6

/** As many as the views and the counts allow, and a divisor of the views where one is near. */
export function defaultSubsets({
  views,
  totalCounts,
  timeReach = Infinity,
  grid: { size, voxel },
}: EmissionProblem): number {
  // A timed count tells of only a part of its line. A body fills about half of the grid's width.
  const near = Math.min((2 * timeReach) / Math.max(size[0] * voxel[0], size[1] * voxel[1]), 1)
  const byCounts = (near * totalCounts) / (MIN_COUNTS * Math.max(size[0], size[1]) * size[2])
  const maxSubsets = clamp(Math.floor(Math.min(views / MIN_VIEWS, byCounts)), 1, MAX_SUBSETS)
  return range(maxSubsets + 1).findLast((count) => count >= 0.75 * maxSubsets && views % count === 0) ?? maxSubsets
}

/** Shares of the events, where the scan offers them, and else groups of its views. */
export const subsetsForEm = (
  problem: EmissionProblem,
  count = defaultSubsets(problem),
): Promise<readonly OrderedSubset[] & Disposable> => problem.eventSubsets?.(count) ?? problem.subsets(count)

export function totalSensitivity(device: Device, subsets: readonly OrderedSubset[]): DeviceArray {
  const total = device.zeros(subsets[0].sensitivity.shape)
  for (const { sensitivity } of subsets) device.addScaled(total, 1, sensitivity)
  return total
}

/** The flat image that explains the counts above the background. */
export async function uniformStart(
  { device, totalCounts, totalBackground }: EmissionProblem,
  sensitivity: DeviceArray,
) {
  const detected = await device.sum((x) => x.sensitivity, { sensitivity })
  const level = detected > 0 ? Math.max(totalCounts - totalBackground, totalCounts / 100) / detected : 0
  return device.map((x) => select(x.sensitivity.above(0), x.level, 0), { sensitivity, level })
}

/** Only bins with counts are in a list, so the cost takes the sum of all bins' means from the sensitivity. */
function ratioOfEvents(device: Device, subset: EventSubset, image: DeviceArray, costs?: DeviceSums) {
  const back = device.zeros(image.shape)
  if (costs) device.addUp(costs, (x) => [x.image.times(x.sensitivity)], { image, sensitivity: subset.sensitivity })
  for (const { projector, factors, background } of subset.batches()) {
    using events = projector.forward(image)
    device.updateMany(
      [events],
      (x) => {
        const mean = max(x.events.times(x.factors).plus(x.background), MIN_MEAN)
        return costs ? [x.factors.over(mean), log(mean).negated()] : [x.factors.over(mean)]
      },
      { events, factors, background },
      costs,
    )
    projector.back(events, back)
  }
  return back
}

/** The back projection of counts / mean. The subset's share of the Poisson cost is added to `costs`. */
export function backProjectedRatio(device: Device, subset: OrderedSubset, image: DeviceArray, costs?: DeviceSums) {
  if ('batches' in subset) return ratioOfEvents(device, subset, image, costs)
  const { counts, background } = subset
  const { projector, factors } = subset.parts ?? { projector: subset.projector, factors: undefined }
  using bins = projector.forward(image)
  device.updateMany(
    [bins],
    (x) => {
      const mean = max(x.bins.times(x.factors ?? 1).plus(x.background), x.counts.times(MIN_MEAN))
      const ratio = ratioOrZero(x.counts, mean).times(x.factors ?? 1)
      return costs ? [ratio, poissonDeviance(x.counts, mean)] : [ratio]
    },
    { bins, factors, background, counts },
    costs,
  )
  return projector.back(bins)
}

/**
 * Ordered-subsets EM: raises the Poisson likelihood of the counts y ~ Ax + r over x ≥ 0, in place. For each subset s,
 *
 *     x ← x · Aₛᵀ(yₛ / (Aₛx + rₛ)) / Aₛᵀ1
 *
 * where r is the background and Aₛᵀ1 the subset's sensitivity. The method is Hudson and Larkin's. An iteration's cost is
 * the sum of its subsets', each taken just before its update.
 */
export async function* osemSteps(
  device: Device,
  subsets: readonly OrderedSubset[],
  image: DeviceArray,
  iterations: number,
  costed = true,
): Steps<DeviceArray> {
  const total = iterations * subsets.length
  for (let done = 0; done < total;) {
    using costs = costed ? device.sums() : undefined
    for (const subset of subsets) {
      using back = backProjectedRatio(device, subset, image, costs)
      device.update(
        image,
        (x) => x.image.times(select(x.sensitivity.above(0), ratioOrZero(x.back, x.sensitivity), 1)),
        {
          image,
          back,
          sensitivity: subset.sensitivity,
        },
      )
      const cost = ++done % subsets.length === 0 ? await costs?.total() : undefined
      if (yield { done, total, image, cost }) return image
    }
  }
  return image
}

/** A first image for other methods, from some passes of OSEM: by default, enough for two dozen updates. */
export async function* osemStart(problem: EmissionProblem, passes?: number): Steps<DeviceArray> {
  const { device } = problem
  using subsets = await subsetsForEm(problem)
  using sensitivity = totalSensitivity(device, subsets)
  return yield* osemSteps(
    device,
    subsets,
    await uniformStart(problem, sensitivity),
    passes ?? Math.ceil(24 / subsets.length),
    false,
  )
}
