import { backgroundOf, type Bin, type PoissonCost } from '../../costs/pet/poisson'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { exp, log, max, min, ratioOrZero, select, type Value } from '../../device/formula/value'

/** A mean of this power stands in for the largest value on a voxel's lines, which no back projection can give. */
const POWER = 8

const UNBOUNDED = 1e30

/** The share of its background that a bin would lose. */
const loadOf = (bin: Bin): Value =>
  min(
    select(
      backgroundOf(bin).above(0),
      ratioOrZero(bin.projection, backgroundOf(bin)),
      bin.projection.above(0).times(UNBOUNDED),
    ),
    UNBOUNDED,
  )

/** Clears the shift on the lines that have no background. One such line would otherwise clear all of it. */
async function spareBareLines(device: Device, cost: PoissonCost, shift: DeviceArray): Promise<void> {
  using bare = cost.project(shift)
  device.update(bare, (x) => loadOf(x).above(UNBOUNDED / 2), cost.bins(bare))
  if ((await device.max((x) => x.bare, { bare })) === 0) return
  using crossed = cost.data.projector.back(bare)
  device.update(shift, (x) => select(x.crossed.above(0), 0, x.shift), { shift, crossed })
}

/**
 * An image γ with Aγ ≤ r, the background, so that no image above -γ predicts negative counts. With no `refinements` it
 * is Lim, Dewaraja and Fessler's (23): flat, at the minimum over lines of r / A1, which the lines that miss the body hold
 * down. Each refinement lets the voxels that only attenuated lines cross go deeper, for a projection each way.
 */
export async function largestShift(device: Device, cost: PoissonCost, refinements: number): Promise<DeviceArray> {
  const { projector, sensitivity } = cost.data
  const shift = cost.masked(device.filled(sensitivity.shape, 1))
  if (refinements > 0) await spareBareLines(device, cost, shift)
  for (let done = 0; ; done++) {
    using loads = cost.project(shift)
    const worst = await device.max(loadOf, cost.bins(loads))
    const factor = worst > 0 && worst < UNBOUNDED / 2 ? 1 / worst : 0
    if (done === refinements || factor === 0)
      return device.update(shift, (x) => x.shift.times(x.factor), { shift, factor })
    device.update(loads, (x) => exp(log(loadOf(x).times(x.factor)).times(POWER)), { ...cost.bins(loads), factor })
    using back = projector.back(loads)
    device.update(
      shift,
      (x) => x.shift.times(x.factor).times(exp(log(max(ratioOrZero(x.back, x.sensitivity), 1e-12)).over(-POWER))),
      { shift, factor, back, sensitivity },
    )
  }
}
