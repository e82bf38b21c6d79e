import { rounded } from '../../core/base/numbers'
import { voxelFor, voxelsToCover } from '../../core/data/scan/default-grid'
import type { Grid } from '../../core/geometry/grid'
import { perAxis } from '../../core/geometry/vector'

/** A zoomed field keeps this many voxels across, as on a scanner, or more where the detector has the detail. */
const MATRIX = 512

/** The grid that the engine makes of what was asked, given the one that it makes unasked. */
export function askedGrid(whole: Grid, asked: Partial<Grid>): Grid {
  const extent = perAxis((axis) => whole.size[axis] * whole.voxel[axis])
  const voxel = asked.voxel ?? (asked.size ? voxelFor(asked.size, extent, whole.voxel) : whole.voxel)
  const count = (axis: number) => (whole.size[axis] === 1 ? 1 : voxelsToCover(extent[axis], voxel[axis]))
  return { size: asked.size ?? perAxis(count), voxel, centre: asked.centre ?? whole.centre }
}

/** The same slices, of a square field. */
export function withField(grid: Grid, whole: Grid, [x, y]: readonly number[], side: number, matrix?: number): Grid {
  const across = matrix ?? Math.min(whole.size[0], Math.max(MATRIX, voxelsToCover(side, whole.voxel[0])))
  const pixel = rounded(side / across, 3)
  return {
    size: [across, across, grid.size[2]],
    voxel: [pixel, pixel, grid.voxel[2]],
    centre: [rounded(x), rounded(y), grid.centre[2]],
  }
}

/** The same field and thickness, over the whole slices nearest to a range. Those that it had stay where they were. */
export function withRange({ size, voxel, centre }: Grid, range: readonly number[]): Grid {
  const edge = centre[2] - (size[2] * voxel[2]) / 2
  const [first, end] = range.map((height) => Math.round((height - edge) / voxel[2]))
  const count = Math.max(end - first, 1)
  const middle = rounded(edge + (first + count / 2) * voxel[2], 8)
  return { size: [size[0], size[1], count], voxel, centre: [centre[0], centre[1], middle] }
}
