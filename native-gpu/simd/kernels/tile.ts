import { Job, POINT_ADDRESS, POINT_X, POINT_Y, TILE_EDGE } from './job'
import { bytes, roundUp } from './lanes'

// @inline
function tilesAlong(voxels: i32): i32 {
  return (voxels + TILE_EDGE - 1) / TILE_EDGE
}

// @inline
export function tileCount(job: Job): i32 {
  return tilesAlong(job.nx) * tilesAlong(job.ny)
}

/** From the middle, so that opposite voxels of a centred grid fall on the same side of the radius. */
// @inline
function offsetOf(index: i32, count: i32): f32 {
  return <f32>index - 0.5 * <f32>count + 0.5
}

// @inline
function isEmpty(column: usize, slices: i32): bool {
  for (let z = 0; z < slices; z++) if (load<f32>(column + bytes(z)) !== 0) return false
  return true
}

/** Lists the tile's voxel columns that lie within the radius, and returns their number. */
export function listPoints(job: Job, tile: i32, scratch: usize, skipEmpty: bool): i32 {
  const left = (tile % tilesAlong(job.nx)) * TILE_EDGE
  const top = (tile / tilesAlong(job.nx)) * TILE_EDGE
  return listBlock(job, left, top, min(left + TILE_EDGE, job.nx), min(top + TILE_EDGE, job.ny), scratch, skipEmpty)
}

/** The same for any block that is no larger than a tile. */
export function listBlock(
  job: Job,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  scratch: usize,
  skipEmpty: bool,
): i32 {
  const limit = job.radius * job.radius
  let count = 0
  for (let j = top; j < bottom; j++) {
    const y = job.centreY + offsetOf(j, job.ny) * job.dy
    for (let i = left; i < right; i++) {
      const x = job.centreX + offsetOf(i, job.nx) * job.dx
      const address = job.volume + bytes((j * job.nx + i) * job.nz)
      if (x * x + y * y > limit || (skipEmpty && isEmpty(address, job.nz))) continue
      const point = scratch + bytes(count++)
      store<f32>(point, x, POINT_X)
      store<f32>(point, y, POINT_Y)
      store<usize>(point, address, POINT_ADDRESS)
    }
  }
  // Spare lanes repeat the first point, so that they widen no footprint.
  for (let spare = count; spare < roundUp(count); spare++) {
    store<f32>(scratch + bytes(spare), load<f32>(scratch, POINT_X), POINT_X)
    store<f32>(scratch + bytes(spare), load<f32>(scratch, POINT_Y), POINT_Y)
  }
  return count
}
