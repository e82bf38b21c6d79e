import type { DeviceArray } from '../device/array'
import { uploadViews } from '../device/layout'
import { exp, max, min, ratioOrZero } from '../formula/value'
import type { Problem } from '../methods/method'
import type { Channel } from '../scan/scan'
import type { Subset } from '../solvers/subsets'
import { mostTrust } from './trust'

export interface WeightedSubset extends Subset {
  readonly data: DeviceArray
  /** The inverse variance of each line integral, up to a common factor. */
  readonly weights: DeviceArray
}

/** Rays with no counts get no weight. Without counts, the open beam is taken to be the same everywhere. */
export async function weightedSubsets(
  { device, scan }: Problem,
  channel: Channel,
  subsets: readonly Subset[],
): Promise<WeightedSubset[]> {
  const weighted: WeightedSubset[] = []
  for (const subset of subsets) {
    const data = await uploadViews(device, scan.geometry, subset.views, (view) => channel.lineIntegrals(view))
    using counts =
      channel.counts && (await uploadViews(device, scan.geometry, subset.views, (view) => channel.counts!(view)))
    const weights = counts
      ? device.map((x) => max(x.counts, 0).times(ratioOrZero(x.counts, x.counts.plus(x.variance))), {
          counts,
          variance: channel.electronicNoise ** 2,
        })
      : device.map((x) => exp(max(x.data, 0).negated()), { data })
    weighted.push({ ...subset, data, weights })
  }
  const limit = await mostTrust(
    device,
    weighted.map(({ data, weights }) => ({ depth: data, weight: weights })),
    (x) => x,
  )
  for (const { weights } of weighted) device.update(weights, (x) => min(x.weights, x.limit), { weights, limit })
  return weighted
}
