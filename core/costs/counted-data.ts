import type { Problem } from '../data/problem'
import { openBeamIn, type Channel } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { exp, type Value } from '../device/formula/value'
import { uploadViews } from '../device/layout'
import type { Subset } from './subsets'

export interface CountedSubset extends Subset {
  /** Positive: faulty pixels are repaired, and starved rays floored. */
  readonly counts: DeviceArray
  /** The open beam of each ray. */
  readonly blank: DeviceArray
}

/** Stands in for the open beam of a scan that holds only line integrals. No default may depend on its size. */
export const NOMINAL_BLANK = 1e5

/**
 * An image keeps only the part of its hardening that some object could have caused. A fit that trusts all rays alike
 * is blind to the missing part; one that weighs them by their counts would leave half of each dark band.
 */
const equallyTrusted = (x: { blank: Value; integrals: Value }) => [x.blank, x.blank.times(exp(x.integrals))]

export async function countedSubsets(
  { device, scan }: Problem,
  channel: Channel,
  subsets: readonly Subset[],
): Promise<CountedSubset[]> {
  const { openBeam } = channel
  const counted: CountedSubset[] = []
  for (const subset of subsets) {
    const counts = await uploadViews(device, scan.geometry, subset.views, (view) => channel.lineIntegrals(view))
    const blank = openBeam
      ? await uploadViews(device, scan.geometry, subset.views, (view) => openBeamIn(channel, view)!)
      : device.filled(counts.shape, NOMINAL_BLANK)
    if (scan.projectedFrom) device.updateMany([counts, blank], equallyTrusted, { blank, integrals: counts })
    else device.update(counts, (x) => x.blank.times(exp(x.integrals.negated())), { blank, integrals: counts })
    counted.push({ ...subset, counts, blank })
  }
  return counted
}
