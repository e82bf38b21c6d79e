import { volumeShape } from '../../core/device/device'
import { voxelCount } from '../../core/geometry/grid'
import type { ProjectionPlan } from '../../core/geometry/projection-plan'
import { openDevice } from './devices'

export { dotProduct } from './dot-product'

/** The system matrix of a small problem, as the projection of each voxel in the device's order. */
export async function matrixColumns(plan: ProjectionPlan) {
  const device = await openDevice('cpu')
  const columns: Float64Array[] = []
  for (let voxel = 0; voxel < voxelCount(plan.grid); voxel++) {
    using impulse = device.zeros(volumeShape(plan.grid)).write(Float32Array.of(1), voxel)
    using projection = device.projector(plan).forward(impulse)
    columns.push(Float64Array.from(await projection.read()))
  }
  return columns
}
