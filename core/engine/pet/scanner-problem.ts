import { sum } from '../../base/numbers'
import type { AttenuationMap } from '../../corrections/pet/attenuation'
import type { Measured } from '../../corrections/pet/measured'
import type { EmissionProblem, EmissionSubset, SystemOperator } from '../../costs/pet/problem'
import { LineProjector, withFactors, withResolution } from '../../costs/pet/system'
import { interleavedViews } from '../../costs/subsets'
import { uploadViewGroup } from '../../data/pet/view-groups'
import type { Notes } from '../../data/problem'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { exp } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { linePlanner, type LinePlan } from '../../geometry/pet/line-plan'
import { fieldRadius, type Scanner } from '../../geometry/pet/scanner'
import { occupiedLines } from './occupied-lines'

export interface ScannerModel extends Notes {
  readonly scanner: Scanner
  readonly measured: Measured
  readonly attenuation?: AttenuationMap
  /** The FWHM of the resolution model in mm, or 0. */
  readonly resolution: number
}

/** Where a whole sinogram passes through the device, it does so in this many groups of views. */
export const VIEW_GROUPS = 8

/** Efficiency times attenuation for some views, or nothing where that is 1 in every bin. */
export function lineFactors(device: Device, { scanner, measured, attenuation }: ScannerModel) {
  const mapPlanOf = attenuation && linePlanner(scanner, attenuation.grid, scanner.radius)
  return (views: readonly number[]): DeviceArray | undefined => {
    const efficiency = measured.efficiency && uploadViewGroup(device, scanner, measured.efficiency, views)
    if (!mapPlanOf) return efficiency
    using owned = efficiency
    const integrals = new LineProjector(device, mapPlanOf(views)).forward(attenuation.values)
    return device.update(integrals, (x) => exp(x.integrals.negated()).times(x.owned ?? 1), { integrals, owned })
  }
}

export const unweightedProjector = (device: Device, grid: Grid, plan: LinePlan, resolution: number): SystemOperator =>
  withResolution(device, new LineProjector(device, plan), plan, grid, resolution)

/** The subset of a plan's bins. It takes over their arrays. */
export function sinogramSubset(
  device: Device,
  grid: Grid,
  plan: LinePlan,
  resolution: number,
  { counts, background, factors }: Pick<EmissionSubset, 'counts' | 'background'> & { factors?: DeviceArray },
): EmissionSubset & Disposable {
  const unweighted = unweightedProjector(device, grid, plan, resolution)
  using ones = factors ? undefined : device.filled(plan.sinogram, 1)
  const sensitivity = unweighted.back((factors ?? ones)!)
  return {
    ...{ counts, background, sensitivity },
    projector: factors ? withFactors(device, unweighted, factors) : unweighted,
    parts: factors && { projector: unweighted, factors },
    [Symbol.dispose]: () => [counts, background, sensitivity, factors].forEach((array) => array?.[Symbol.dispose]()),
  }
}

/** A scan's data and its scanner's model, as methods see them. Any time bins are summed. */
export function scannerProblem(device: Device, grid: Grid, model: ScannerModel): EmissionProblem {
  const { scanner, measured, resolution, warn, chose } = model
  const [planOf, factorsOf] = [linePlanner(scanner, grid, fieldRadius(scanner)), lineFactors(device, model)]

  function subsetOf(views: readonly number[]) {
    const plan = planOf(views)
    const upload = (values?: Float32Array) =>
      values ? uploadViewGroup(device, scanner, values, views) : device.zeros(plan.sinogram)
    const arrays = {
      factors: factorsOf(views),
      counts: upload(measured.counts),
      background: upload(measured.background),
    }
    return sinogramSubset(device, grid, plan, resolution, arrays)
  }

  return {
    device,
    grid,
    views: scanner.views,
    totalCounts: sum(measured.lines.counts),
    totalBackground: sum(measured.lines.background),
    warn,
    chose,
    occupiedLines: (whole, length) => occupiedLines(device, grid, model, whole, length),
    async subsets(count) {
      const subsets = []
      for (const views of interleavedViews(scanner.views, count)) {
        subsets.push(subsetOf(views))
        await device.backend.finish()
      }
      return together(subsets)
    },
  }
}
