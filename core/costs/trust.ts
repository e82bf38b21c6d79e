import type { DeviceArray, DeviceTable } from '../device/array'
import type { Formula } from '../device/bind'
import type { Device } from '../device/device'
import { log, max, type Value } from '../formula/value'
import { sum } from '../numbers'

/**
 * A ray that grazes the object is known far better than voxels can model it. Trusted in full, it rings the object's
 * outline and slows the rest; so no ray counts for more than this many typical ones.
 */
const MOST_TRUST = 3

type Rays = { readonly depth: Value; readonly weight: Value }

/** The most that a ray should weigh. A typical weight is the geometric mean, with each ray counted by its depth. */
export async function mostTrust<Inputs extends Record<string, DeviceArray | DeviceTable>>(
  device: Device,
  subsets: readonly Inputs[],
  raysOf: Formula<Inputs, Rays>,
): Promise<number> {
  const terms: Formula<Inputs, Value[]> = (x) => {
    const { depth, weight } = raysOf(x)
    const share = max(depth, 0).times(weight.above(0))
    return [share.times(log(weight)), share]
  }
  const parts = await Promise.all(subsets.map((inputs) => device.reduce('sum', terms, inputs)))
  const [logs, depth] = [0, 1].map((k) => sum(parts.map((part) => part[k])))
  return depth > 0 ? MOST_TRUST * Math.exp(logs / depth) : 1e30
}
