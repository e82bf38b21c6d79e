import { range } from '../../core/base/numbers'
import { firstVoxel, voxelCount } from '../../core/geometry/grid'
import type { HelixPlan } from '../../core/geometry/helix-plan'

// The helical back projector of docs/architecture/projectors.md in float64, with no table and no thought for speed.

/** The weighted mean of a direction's passes at one column, depth and height. */
function meanOfPasses(
  plan: HelixPlan,
  views: Float32Array,
  direction: number,
  column: number,
  depth: number,
  z: number,
) {
  const { passes, columns, rows, grid } = plan
  if (column < 0 || column >= columns) return 0
  const windows = range(passes)
    .filter((pass) => plan.trust[direction * passes + pass] > 0)
    .map((pass) => {
      const [sourceZ, rowCentre, atAxis, widening] = plan.fans.subarray(
        4 * ((direction * passes + pass) * columns + column),
      )
      const row = Math.max(atAxis + widening * depth, 0.02 * atAxis)
      const middle = sourceZ + ((rows - 1) / 2 - rowCentre) * row
      return { pass, middle, half: Math.max(rows * row, grid.voxel[2]) / 2, place: rowCentre + (z - sourceZ) / row }
    })
  let [sum, total] = [0, 0]
  windows.forEach(({ pass, middle, half, place }, index) => {
    const other = windows[index + (z < middle ? -1 : 1)]
    const gap = other ? Math.abs(other.middle - middle) : Infinity
    const needed = gap + Math.max(0.15 * gap, Math.min(gap, grid.voxel[2]))
    const reach = half * Math.max(needed / (half + (other?.half ?? 0)), 1)
    const inside = Math.min(Math.max(1 - Math.abs(z - middle) / reach, 0) / 0.6, 1)
    const weight = plan.trust[direction * passes + pass] * inside ** 2 * (3 - 2 * inside)
    total += weight
    const view = range(plan.views.length / 2).find(
      (at) => plan.views[2 * at] === direction && plan.views[2 * at + 1] === pass,
    )
    if (view === undefined) return
    const held = Math.min(Math.max(place, 0), rows - 1)
    for (const row of range(rows))
      sum += weight * Math.max(1 - Math.abs(row - held), 0) * views[(view * columns + column) * rows + row]
  })
  return sum / total
}

export function referenceBackHelical(plan: HelixPlan, views: Float32Array) {
  const { grid, spacing, slices } = plan
  const [[nx, , nz], origin] = [grid.size, firstVoxel(grid)]
  return new Float64Array(voxelCount(grid)).map((_, at) => {
    const index = [Math.floor(at / nz) % nx, Math.floor(at / nz / nx), at % nz]
    const [x, y, z] = index.map((steps, axis) => origin[axis] + steps * grid.voxel[axis])
    if (Math.hypot(x, y) > plan.radius || index[2] < slices[0] || index[2] >= slices[1]) return 0
    let sum = 0
    for (const direction of range(plan.directions.length / 2)) {
      const [acrossX, acrossY] = plan.directions.subarray(2 * direction)
      const u = (acrossX * x + acrossY * y) / spacing[0] + (plan.columns - 1) / 2
      const v = (acrossX * y - acrossY * x) / spacing[1] - 0.5
      for (const column of [Math.floor(u), Math.floor(u) + 1])
        for (const layer of [Math.floor(v), Math.floor(v) + 1]) {
          const mean = meanOfPasses(plan, views, direction, column, (layer + 0.5) * spacing[1], z - grid.centre[2])
          sum += (1 - Math.abs(column - u)) * (1 - Math.abs(layer - v)) * mean
        }
    }
    return sum
  })
}
