import { sum } from '../base/numbers'
import type { Problem } from '../data/problem'
import type { Channel } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { exp, log, max, min, ratioOrZero, type Value } from '../device/formula/value'
import { uploadViews } from '../device/layout'
import type { Subset } from './subsets'

export interface WeightedSubset extends Subset {
  readonly data: DeviceArray
  /** The inverse variance of each line integral, up to a common factor. */
  readonly weights: DeviceArray
}

/** The most typical rays that one may count for. A body's rays span less than this, so it acts only on metal. */
const MAX_TRUST = 50

/** For a solver with one step for all voxels, which the rays through air would otherwise set. */
export const EVEN_TRUST = 3

/** A ray that grazes a dense object is known far better than voxels can model it, and would overrule all the rest. */
async function limitWeights(device: Device, subsets: readonly WeightedSubset[], most: number): Promise<void> {
  const depthOf = (x: { data: Value; weights: Value }) => max(x.data, 0).times(x.weights.above(0))
  const parts = await Promise.all(
    subsets.map(({ data, weights }) =>
      device.reduce('sum', (x) => [depthOf(x).times(log(x.weights)), depthOf(x)], { data, weights }),
    ),
  )
  const [logs, depth] = [0, 1].map((k) => sum(parts.map((part) => part[k])))
  if (!(depth > 0)) return
  for (const { weights } of subsets)
    device.update(weights, (x) => min(x.weights, x.limit), { weights, limit: most * Math.exp(logs / depth) })
}

/** Rays with no counts get no weight. Without counts, the open beam is taken to be the same everywhere. */
export async function weightedSubsets(
  { device, scan }: Problem,
  channel: Channel,
  subsets: readonly Subset[],
  maxTrust = MAX_TRUST,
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
  await limitWeights(device, weighted, maxTrust)
  return weighted
}
