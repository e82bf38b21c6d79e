import type { ProjectionPlan } from '../../core/geometry/projection-plan'
import { columnsOf } from './arrays'
import { openDevice } from './devices'

/** The system matrix of a small problem, as the projection of each voxel in the device's order. */
export async function matrixColumns(plan: ProjectionPlan) {
  const device = await openDevice('cpu')
  return await columnsOf(device, device.projector(plan))
}
