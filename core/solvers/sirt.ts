import { orderedSubsets } from '../costs/subsets'
import type { WeightedSubset } from '../costs/weighted-data'
import type { Problem, Steps } from '../data/problem'
import type { Projections } from '../data/scan/scan'
import { together, type DeviceArray } from '../device/array'
import { volumeShape } from '../device/device'
import { ratioOrZero } from '../device/formula/value'
import { uploadViews } from '../device/layout'
import type { FitOptions } from './fit-rays'
import { weightedLeastSquares } from './weighted-least-squares'

/**
 * SIRT: minimises Σ_i ([Ax]_i - b_i)² / [A1]_i from `start` or x = 0, by default over x >= 0.
 *
 *     x ← max(x + C Aᵀ R (b - Ax), 0)
 *
 * A is the projector, b the line integrals, R = diag(1 / A1) and C = diag(1 / Aᵀ1). This is the step of `osSqs` on
 * least squares with the weights R, which is how it is computed.
 */
export async function* sirt(
  problem: Problem,
  channel: Projections,
  options: Pick<FitOptions, 'iterations' | 'optimizer' | 'unbounded'> & { subsets: number; start?: DeviceArray },
): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  const subsets: WeightedSubset[] = []
  for (const subset of orderedSubsets(problem, channel.angles, options.subsets)) {
    using ones = device.filled(volumeShape(grid), 1)
    using lengths = subset.projector.forward(ones)
    const weights = device.map((x) => ratioOrZero(x.lengths.above(x.minLength), x.lengths), {
      lengths,
      minLength: 1e-3 * grid.voxel[0],
    })
    subsets.push({
      ...subset,
      weights,
      data: await uploadViews(device, scan.geometry, subset.views, (view) => channel.lineIntegrals(view)),
    })
  }
  using arrays = together(subsets.flatMap(({ data, weights }) => [data, weights]))
  const { start = device.zeros(volumeShape(grid)), ...rest } = options
  return yield* weightedLeastSquares(problem, start, { ...rest, subsets })
}
