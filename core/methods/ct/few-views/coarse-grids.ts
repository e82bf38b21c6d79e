import { clamp, sum } from '../../../base/numbers'
import { binnedGeometry } from '../../../corrections/binning'
import { orderedSubsets } from '../../../costs/subsets'
import type { WeightedSubset } from '../../../costs/weighted-data'
import type { Problem } from '../../../data/problem'
import { together, type DeviceArray } from '../../../device/array'
import { ratioOrZero } from '../../../device/formula/value'
import { downloadView, uploadViews } from '../../../device/layout'
import { isLimitedArc } from '../../../geometry/coverage'
import { pixelAtAxis } from '../../../geometry/geometry'
import type { Grid } from '../../../geometry/grid'
import { perAxis } from '../../../geometry/vector'

const MIN_VOXELS = 48

/**
 * Ever coarser grids over the same box, the coarsest first, down to one that the scan has enough views for. Slices
 * keep their thickness.
 */
export function coarserGrids(problem: Problem): Grid[] {
  const { grid, scan } = problem
  const { angles } = scan.channels[0]
  const isSampled = !isLimitedArc(angles) && angles.length >= Math.max(grid.size[0], grid.size[1]) / 2
  const size = perAxis((axis) => (axis < 2 ? Math.ceil(grid.size[axis] / 2) : grid.size[axis]))
  if (isSampled || Math.min(size[0], size[1]) < MIN_VOXELS) return []
  const coarse = { ...grid, size, voxel: perAxis((axis) => (grid.voxel[axis] * grid.size[axis]) / size[axis]) }
  return [...coarserGrids({ ...problem, grid: coarse }), coarse]
}

/** The same rays for a coarser grid. Columns that its voxels cannot tell apart are merged, which saves projecting them. */
export async function coarseRays(
  problem: Problem,
  rays: WeightedSubset,
  grid: Grid,
): Promise<WeightedSubset & Disposable> {
  const { device, scan } = problem
  const { columns, rows } = scan.geometry
  const merged = clamp(Math.floor(grid.voxel[0] / pixelAtAxis(scan.geometry)[0] + 0.01), 1, columns)
  const geometry = binnedGeometry(scan.geometry, [merged, 1])
  const summed = (values: DeviceArray) =>
    uploadViews(device, geometry, rays.views, async (view) => {
      const fine = await downloadView(values, view)
      return new Float32Array(rows * geometry.columns).map((_, at) => {
        const first = Math.floor(at / geometry.columns) * columns + (at % geometry.columns) * merged
        return sum(fine.subarray(first, first + merged))
      })
    })
  using weighted = device.map((x) => x.data.times(x.weights), { data: rays.data, weights: rays.weights })
  const [data, weights] = [await summed(weighted), await summed(rays.weights)]
  device.update(data, (x) => ratioOrZero(x.data, x.weights), { data, weights })
  const [subset] = orderedSubsets({ ...problem, grid, scan: { ...scan, geometry } }, scan.channels[0].angles, 1)
  return { ...subset, data, weights, [Symbol.dispose]: together([data, weights])[Symbol.dispose] }
}
