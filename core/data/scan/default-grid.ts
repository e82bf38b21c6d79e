import { InputError } from '../../base/errors'
import { fieldRadius, heightsSeen, isTomosynthesis } from '../../geometry/field-of-view'
import { pixelAtAxis } from '../../geometry/geometry'
import { voxelCount, type Grid } from '../../geometry/grid'
import { isHelical } from '../../geometry/helix'
import { perAxis, type Vec3 } from '../../geometry/vector'
import type { Scan } from './scan'

/** Tomosynthesis resolves depth poorly, so its slices along y are this many pixels thick. */
const TOMOSYNTHESIS_SLICE = 4

/** A float32 volume of a terabyte. Whether a smaller one fits depends on the method and the computer. */
const MAX_VOXELS = 2 ** 38

export const voxelsToCover = (length: number, voxel: number): number => Math.max(Math.ceil(length / voxel - 1e-6), 1)

export function checkedGrid(grid: Grid, mostVoxels: number): Grid {
  if (voxelCount(grid) <= mostVoxels) return grid
  throw new InputError(
    `A grid of ${grid.size.join(' x ')} voxels is too large to reconstruct. Use fewer or larger voxels.`,
  )
}

/** The box that a scan sees, and the voxel that matches its detector. */
function fieldOf({ geometry, channels }: Scan): { extent: Vec3; natural: Vec3; middle: number } {
  const { angles } = channels[0]
  const [across, along] = pixelAtAxis(geometry)
  const [low, high] = heightsSeen(geometry, angles.length, [0, geometry.rows - 1], 0)
  // A table's own positions may lie far from 0.
  const middle = low * high > 0 ? (low + high) / 2 : 0
  const height = 2 * Math.max(high - middle, middle - low)
  const natural: Vec3 = [across, (isTomosynthesis(geometry, angles) ? TOMOSYNTHESIS_SLICE : 1) * across, along]
  if (geometry.type === 'tomosynthesis') {
    const depth = 2 * Math.min(geometry.sourceToDetector - geometry.sourceToAxis, (geometry.columns * across) / 2)
    return {
      extent: [geometry.columns * across, depth, height],
      natural,
      middle,
    }
  }
  const width = 2 * fieldRadius(geometry, angles)
  if (width < across) {
    throw new InputError(
      `The rotation axis (column ${geometry.centre[0]}) misses the detector's ${geometry.columns} columns. Check "centre".`,
    )
  }
  return { extent: [width, width, height], natural, middle }
}

/**
 * Centred on the origin, or on the scan if that does not reach z = 0. What the user leaves open covers the field of
 * view, at the detector's own resolution.
 */
export function chooseGrid(scan: Scan, wanted: Partial<Grid>): Grid {
  const { extent, natural, middle } = fieldOf(scan)
  const oneSlice = scan.geometry.rows === 1 && !isHelical(scan.geometry)
  if (oneSlice && wanted.size && wanted.size[2] > 1) {
    throw new InputError(
      `This scan has one detector row, so it gives one slice, not ${wanted.size[2]}. Set the size along z to 1.`,
    )
  }
  const voxel = wanted.voxel ?? (wanted.size ? voxelFor(wanted.size, extent, natural) : natural)
  const size = wanted.size ?? perAxis((axis) => (axis === 2 && oneSlice ? 1 : voxelsToCover(extent[axis], voxel[axis])))
  return checkedGrid({ size, voxel, centre: wanted.centre ?? [0, 0, middle] }, MAX_VOXELS)
}

/** A few slices of a tall scan stay thin, rather than stretch to cover it. */
export function voxelFor(size: Vec3, extent: Vec3, natural: Vec3): Vec3 {
  const factor = Math.max(extent[0] / size[0] / natural[0], extent[1] / size[1] / natural[1])
  const inPlane = (axis: number) => (natural[0] === natural[1] ? natural[axis] * factor : extent[axis] / size[axis])
  return [inPlane(0), inPlane(1), Math.min(extent[2] / size[2], natural[2] * Math.max(factor, 1))]
}

/** A centre that was typed, or saved for another scan, may put the grid where the scan saw nothing. */
export function missWarnings(scan: Scan, { size, voxel, centre }: Grid): string[] {
  const { extent, middle } = fieldOf(scan)
  const apart = perAxis((axis) => Math.abs(centre[axis] - (axis === 2 ? middle : 0)))
  const misses = apart.some((distance, axis) => 2 * distance >= extent[axis] + size[axis] * voxel[axis])
  return misses ? ['The grid lies outside the scan’s field of view, so it shows nothing real. Check its centre.'] : []
}
