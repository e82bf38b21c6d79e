import { seededRandom } from '../base/random'
import type { Offset } from '../device/formula/inputs'
import type { ProjectionPlan } from '../geometry/projection-plan'
import { SliceColumns } from '../geometry/slice-columns'

/** A quadratic model of the prior of one slice. Arrays are indexed y, x. */
export interface Springs {
  readonly values: Float32Array
  /** The curvature that a voxel meets below 0. */
  readonly walls: Float32Array
  /** The curvature between each voxel and its neighbour at `offset`. */
  readonly pairs: readonly { readonly offset: Offset; readonly stiffness: Float32Array }[]
}

/** Neighbours see nearly the same rays, so visiting them in turn would undo much of each step. */
function shuffled(count: number, seed: number): Int32Array {
  const random = seededRandom(seed)
  const order = new Int32Array(count)
  for (let i = 0; i < count; i++) {
    const other = Math.floor(random() * (i + 1))
    ;[order[i], order[other]] = [order[other], i]
  }
  return order
}

/**
 * Minimises a quadratic model of the cost over each voxel of a slice in turn, and gives the change in the image. Each
 * step needs the one before it, so this runs on the host.
 */
export function coordinateSweep(
  gradient: Float32Array,
  rays: { readonly plan: ProjectionPlan; readonly curvature: Float32Array },
  { values, walls, pairs }: Springs,
): Float32Array {
  const [width, height] = rays.plan.grid.size
  const columns = new SliceColumns(rays.plan)
  const change = new Float64Array(gradient.length)
  const projected = new Float64Array(rays.curvature.length)
  for (const j of shuffled(gradient.length, 1)) {
    const [x, y] = [j % width, Math.floor(j / width)]
    const count = columns.load(x, y)
    const { indices, weights } = columns
    let [slope, curvature] = [gradient[j] - walls[j] * Math.min(values[j], 0), 0]
    for (let k = 0; k < count; k++) {
      const weighted = weights[k] * rays.curvature[indices[k]]
      slope += weighted * projected[indices[k]]
      curvature += weighted * weights[k]
    }
    if (count === 0) continue
    for (const { offset, stiffness } of pairs) {
      for (const side of [1, -1]) {
        const [otherX, otherY] = [x + side * offset[0], y + side * offset[1]]
        if (otherX < 0 || otherX >= width || otherY < 0 || otherY >= height) continue
        const other = otherY * width + otherX
        const spring = stiffness[side > 0 ? j : other]
        slope -= spring * change[other]
        curvature += spring
      }
    }
    if (!(curvature > 0)) continue
    const free = values[j] - slope / curvature
    const step = (free < 0 ? (free * curvature) / (curvature + walls[j]) : free) - values[j]
    for (let k = 0; k < count; k++) projected[indices[k]] += step * weights[k]
    change[j] = step
  }
  return Float32Array.from(change)
}
