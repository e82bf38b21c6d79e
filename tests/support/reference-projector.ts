import { firstVoxel, voxelCount } from '../../core/geometry/grid'
import { VIEW, VIEW_STRIDE, viewCount, type ProjectionPlan } from '../../core/geometry/projection-plan'

// The definitions of docs/architecture/projectors.md in float64, with no thought for speed.

type Visit = (voxel: number, ray: number, weight: number) => void

const overlap = (pixel: number, centre: number, width: number) =>
  Math.max(0, Math.min(pixel + 0.5, centre + width / 2) - Math.max(pixel - 0.5, centre - width / 2))

/** The share of the convolution of two boxes that lies below t. */
function trapezoidBelow(t: number, a: number, b: number) {
  const [narrow, wide] = [Math.min(a, b), Math.max(a, b)]
  if (t > 0) return 1 - trapezoidBelow(-t, a, b)
  const inside = t + (wide + narrow) / 2
  if (inside <= 0) return 0
  return inside < narrow ? (inside * inside) / (2 * narrow * wide) : (inside - narrow / 2) / wide
}

function* pixelsNear(centre: number, width: number, count: number) {
  const last = Math.min(count - 1, Math.ceil(centre + width / 2))
  for (let pixel = Math.max(0, Math.floor(centre - width / 2)); pixel <= last; pixel++) yield pixel
}

/** Where each column of voxels falls in each view. */
function* shadows(plan: ProjectionPlan) {
  const { size, voxel } = plan.grid
  const origin = firstVoxel(plan.grid)
  for (let view = 0; view < viewCount(plan); view++) {
    const p = Object.fromEntries(Object.entries(VIEW).map(([name, at]) => [name, plan.views[view * VIEW_STRIDE + at]]))
    for (let place = 0; place < size[0] * size[1]; place++) {
      const x = origin[0] + (place % size[0]) * voxel[0]
      const y = origin[1] + Math.floor(place / size[0]) * voxel[1]
      const side = p.acrossX * x + p.acrossY * y + p.sideOffset
      const depth = p.aheadX * x + p.aheadY * y + p.depthOffset
      if (Math.hypot(x, y) > plan.radius || depth < 0.001) continue
      const q = plan.arc ? side ** 2 + depth ** 2 : depth ** 2
      const u = p.columnCentre + p.columnFocal * (plan.arc ? Math.atan(side / depth) : side / depth)
      const ux = (p.columnFocal * (p.acrossX * depth - p.aheadX * side)) / q
      const uy = (p.columnFocal * (p.acrossY * depth - p.aheadY * side)) / q
      const m = plan.stacked ? p.rowFocal : p.rowFocal / Math.sqrt(q)
      const [cos, sin] = [Math.cos(p.rowTurn), Math.sin(p.rowTurn)]
      const [across, ahead] = [side - p.sideOffset, depth - p.depthOffset]
      const turned = [across * cos + ahead * sin + p.sideOffset, ahead * cos - across * sin + p.depthOffset]
      const forRows = plan.stacked ? m : p.rowFocal / (plan.arc ? Math.hypot(...turned) : turned[1])
      const rowOf = (slice: number) => p.rowCentre + forRows * (origin[2] + slice * voxel[2] - p.sourceZ)
      yield { p, view, place, q, u, ux, uy, m, rowOf }
    }
  }
}

function matchedWeights(plan: ProjectionPlan, visit: Visit) {
  const [dx, dy, dz] = plan.grid.voxel
  const slices = plan.grid.size[2]
  for (const { p, view, place, u, ux, uy, m, rowOf } of shadows(plan)) {
    const [a, b] = [Math.abs(dx * ux), Math.abs(dy * uy)]
    for (const column of pixelsNear(u, a + b, plan.columns)) {
      const share = trapezoidBelow(column + 0.5 - u, a, b) - trapezoidBelow(column - 0.5 - u, a, b)
      const s = plan.arc ? 0 : (column - p.columnCentre) / p.columnFocal
      for (let slice = 0; slice < slices; slice++) {
        for (const row of pixelsNear(rowOf(slice), m * dz, plan.rows)) {
          const t = plan.stacked ? 0 : (row - p.rowCentre) / p.rowFocal
          const obliquity = Math.sqrt(1 + (t * t) / (1 + s * s))
          const weight = dx * dy * Math.hypot(ux, uy) * share * overlap(row, rowOf(slice), m * dz) * obliquity
          visit(place * slices + slice, (view * plan.columns + column) * plan.rows + row, weight)
        }
      }
    }
  }
}

export function referenceForward(plan: ProjectionPlan, volume: ArrayLike<number>) {
  const projections = new Float64Array(viewCount(plan) * plan.columns * plan.rows)
  matchedWeights(plan, (voxel, ray, weight) => (projections[ray] += weight * volume[voxel]))
  return projections
}

export function referenceBack(plan: ProjectionPlan, projections: ArrayLike<number>) {
  const volume = new Float64Array(voxelCount(plan.grid))
  matchedWeights(plan, (voxel, ray, weight) => (volume[voxel] += weight * projections[ray]))
  return volume
}

export function referenceBackFiltered(plan: ProjectionPlan, projections: ArrayLike<number>, rowWidth: number) {
  const volume = new Float64Array(voxelCount(plan.grid))
  const slices = plan.grid.size[2]
  for (const { view, place, q, u, rowOf } of shadows(plan)) {
    for (const column of pixelsNear(u, 1, plan.columns)) {
      for (let slice = 0; slice < slices; slice++) {
        for (const row of pixelsNear(rowOf(slice), rowWidth, plan.rows)) {
          const weight = (overlap(column, u, 1) * overlap(row, rowOf(slice), rowWidth)) / (rowWidth * q)
          volume[place * slices + slice] += weight * projections[(view * plan.columns + column) * plan.rows + row]
        }
      }
    }
  }
  return volume
}
