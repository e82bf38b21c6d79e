import { positionOf, voxelCount, type Placement, type Volume } from '../../geometry/grid'
import { perAxis, type Vec3 } from '../../geometry/vector'
import { ownVoxels, type Source, type Work } from './source'

export interface TextureLimits {
  readonly side: number
  readonly voxels: number
}

/** How many voxels to merge along each axis. The finest go first, so that thick slices are kept. */
function blockFor({ grid: { size, voxel } }: Placement, limits: TextureLimits): Vec3 {
  const block = size.map((count) => Math.ceil(count / limits.side))
  const left = (axis: number) => Math.ceil(size[axis] / block[axis])
  while (left(0) * left(1) * left(2) > limits.voxels) {
    const length = (axis: number) => (left(axis) > 1 ? block[axis] * voxel[axis] : Infinity)
    block[[0, 1, 2].reduce((finest, axis) => (length(axis) < length(finest) ? axis : finest))]++
  }
  return perAxis((axis) => block[axis])
}

/** A source whose volumes share a grid, averaged in blocks until it is within the limits. */
export function* reduced(source: Source, limits: TextureLimits): Work<Volume> {
  const own = ownVoxels(source)
  const [nx, ny, nz] = own.grid.size
  const block = blockFor(own, limits)
  const size = perAxis((axis) => Math.ceil(own.grid.size[axis] / block[axis]))
  const grid = {
    size,
    voxel: perAxis((axis) => block[axis] * own.grid.voxel[axis]),
    centre: positionOf(
      own,
      perAxis((axis) => (size[axis] * block[axis] - 1) / 2),
    ),
  }
  // The last block of an axis may be short.
  const share = (axis: number, index: number) =>
    1 / Math.min(block[axis], own.grid.size[axis] - (index - (index % block[axis])))
  const columns = Int32Array.from({ length: nx }, (_, x) => x / block[0])
  const shares = Float32Array.from({ length: nx }, (_, x) => share(0, x))
  const values = new Float32Array(voxelCount(grid)).fill(source.offset)
  for (let z = 0; z < nz; z++) {
    for (const { voxels, weight } of source.terms) {
      for (let y = 0; y < ny; y++) {
        const start = (Math.floor(z / block[2]) * size[1] + Math.floor(y / block[1])) * size[0]
        const row = voxels.slices[z].subarray(y * nx, (y + 1) * nx)
        addRow(values, start, row, columns, shares, weight * share(1, y) * share(2, z))
      }
    }
    yield
  }
  return { grid, axes: own.axes, values }
}

function addRow(
  values: Float32Array,
  start: number,
  row: Float32Array,
  columns: Int32Array,
  shares: Float32Array,
  weight: number,
): void {
  for (let x = 0; x < row.length; x++) values[start + columns[x]] += weight * shares[x] * row[x]
}
