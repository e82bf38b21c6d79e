import { sum } from '../../base/numbers'
import type { AttenuationMap } from '../../corrections/pet/attenuation'
import type { Measured } from '../../corrections/pet/measured'
import type { EmissionProblem, EmissionSubset } from '../../costs/pet/problem'
import { LineProjector, withFactors, withResolution } from '../../costs/pet/system'
import { interleavedViews } from '../../costs/subsets'
import { uploadViewGroup } from '../../data/pet/view-groups'
import type { Notes } from '../../data/problem'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { exp } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { linePlanner } from '../../geometry/pet/line-plan'
import { fieldRadius, type Scanner } from '../../geometry/pet/scanner'

export interface ScannerModel extends Notes {
  readonly scanner: Scanner
  readonly measured: Measured
  readonly attenuation?: AttenuationMap
  /** The FWHM of the resolution model in mm, or 0. */
  readonly resolution: number
}

/** A scan's data and its scanner's model, as methods see them. */
export function scannerProblem(device: Device, grid: Grid, model: ScannerModel): EmissionProblem {
  const { scanner, measured, attenuation, resolution, warn, chose } = model
  const planOf = linePlanner(scanner, grid, fieldRadius(scanner))
  const mapPlanOf = attenuation && linePlanner(scanner, attenuation.grid, scanner.radius)

  function factorsOf(views: readonly number[]): DeviceArray | undefined {
    const efficiency = measured.efficiency && uploadViewGroup(device, scanner, measured.efficiency, views)
    if (!mapPlanOf) return efficiency
    using owned = efficiency
    const integrals = new LineProjector(device, mapPlanOf(views)).forward(attenuation.values)
    return device.update(integrals, (x) => exp(x.integrals.negated()).times(x.owned ?? 1), { integrals, owned })
  }

  function subsetOf(views: readonly number[]): EmissionSubset & Disposable {
    const lines = new LineProjector(device, planOf(views))
    const unweighted = resolution > 0 ? withResolution(device, lines, grid, resolution) : lines
    const factors = factorsOf(views)
    using ones = factors ? undefined : device.filled(lines.projectionShape, 1)
    const arrays = {
      sensitivity: unweighted.back((factors ?? ones)!),
      counts: uploadViewGroup(device, scanner, measured.counts, views),
      background: measured.background
        ? uploadViewGroup(device, scanner, measured.background, views)
        : device.zeros(lines.projectionShape),
    }
    return {
      ...arrays,
      projector: factors ? withFactors(device, unweighted, factors) : unweighted,
      parts: factors && { projector: unweighted, factors },
      [Symbol.dispose]: () => [...Object.values(arrays), factors].forEach((array) => array?.[Symbol.dispose]()),
    }
  }

  return {
    device,
    grid,
    views: scanner.views,
    totalCounts: sum(measured.lines.counts),
    totalBackground: sum(measured.lines.background),
    warn,
    chose,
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
