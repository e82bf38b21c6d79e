import { positionOf, voxelCount, type Placement, type Volume } from './grid'
import { dot, perAxis, subtract, type Vec3 } from './vector'

/** In voxels. Positions this close to a voxel's centre take its value exactly, so a matching grid is a plain copy. */
const SNAP = 1e-3

/** The inverse of `positionOf`: the fractional voxel index of a patient position. */
export function indexOf({ grid, axes }: Placement, position: Vec3): Vec3 {
  const offset = subtract(position, grid.centre)
  return perAxis((axis) => dot(offset, axes[axis]) / grid.voxel[axis] + (grid.size[axis] - 1) / 2)
}

/** An index held to the outermost centres, or -1 beyond the faces of the outermost voxels. */
function within(index: number, count: number): number {
  if (!(index >= -0.5 - SNAP && index <= count - 0.5 + SNAP)) return -1
  const nearest = Math.round(index)
  return Math.min(Math.max(Math.abs(index - nearest) < SNAP ? nearest : index, 0), count - 1)
}

/** Trilinear interpolation at a fractional voxel index. Outside the volume's box the value is `fill`. */
export function sampler({ grid, values }: Pick<Volume, 'grid' | 'values'>, fill: number) {
  const [nx, ny, nz] = grid.size
  const alongX = (at: number, share: number) =>
    share === 0 ? values[at] : values[at] + share * (values[at + 1] - values[at])
  const inPlane = (at: number, shareX: number, shareY: number) => {
    const near = alongX(at, shareX)
    return shareY === 0 ? near : near + shareY * (alongX(at + nx, shareX) - near)
  }
  return (i: number, j: number, k: number): number => {
    const x = within(i, nx)
    const y = within(j, ny)
    const z = within(k, nz)
    if (x < 0 || y < 0 || z < 0) return fill
    const at = ((z | 0) * ny + (y | 0)) * nx + (x | 0)
    const shareX = x - (x | 0)
    const shareY = y - (y | 0)
    const shareZ = z - (z | 0)
    const near = inPlane(at, shareX, shareY)
    return shareZ === 0 ? near : near + shareZ * (inPlane(at + nx * ny, shareX, shareY) - near)
  }
}

/** The volume's values at the voxel centres of another placement, matched by patient position. */
export function resampleOnto(volume: Volume, { grid, axes }: Placement, fill = 0): Volume {
  const sourceIndex = (index: Vec3) => indexOf(volume, positionOf({ grid, axes }, index))
  const step = subtract(sourceIndex([1, 0, 0]), sourceIndex([0, 0, 0]))
  const sample = sampler(volume, fill)
  const values = new Float32Array(voxelCount(grid))
  let at = 0
  for (let z = 0; z < grid.size[2]; z++) {
    for (let y = 0; y < grid.size[1]; y++) {
      const [i, j, k] = sourceIndex([0, y, z])
      for (let x = 0; x < grid.size[0]; x++) values[at++] = sample(i + x * step[0], j + x * step[1], k + x * step[2])
    }
  }
  return { grid, axes, values }
}

/** `values` on another placement: the same array if the two are alike. */
export const movedOnto = (values: Float32Array, from: Placement, to: Placement): Float32Array =>
  JSON.stringify(from) === JSON.stringify(to) ? values : resampleOnto({ ...from, values }, to).values
