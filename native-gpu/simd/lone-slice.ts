import { range } from '../../core/base/numbers'
import { firstVoxel } from '../../core/geometry/grid'
import { VIEW, VIEW_STRIDE, type ProjectionPlan } from '../../core/geometry/projection-plan'

/**
 * FBP of one slice from stacked rows that stay put, as in a preview. Every voxel takes the same mean of the same rows,
 * so that mean is taken first, and the kernels for a single row do the rest.
 */
export function loneSliceOf(plan: ProjectionPlan, rowWidth: number) {
  const { rows, views } = plan
  const height = firstVoxel(plan.grid)[2]
  const middle = 0.5 + views[VIEW.rowCentre] + views[VIEW.rowFocal] * (height - views[VIEW.sourceZ])
  const shareOf = (row: number) =>
    (Math.min(middle + rowWidth / 2, row + 1) - Math.max(middle - rowWidth / 2, row)) / rowWidth
  const level = views.slice()
  for (let at = 0; at < level.length; at += VIEW_STRIDE) {
    level[at + VIEW.rowCentre] = 0
    level[at + VIEW.sourceZ] = height
  }
  return {
    plan: { ...plan, rows: 1, views: level },
    addMeans(projections: Float32Array, means: Float32Array): void {
      for (const row of range(rows).filter((row) => shareOf(row) > 0)) {
        const share = shareOf(row)
        for (let ray = 0; ray < means.length; ray++) means[ray] += share * projections[ray * rows + row]
      }
    },
  }
}
