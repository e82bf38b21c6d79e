import { firstVoxel } from './grid'
import { VIEW, VIEW_STRIDE, viewCount, type ProjectionPlan } from './projection-plan'

/** The share of a trapezoid, the convolution of two boxes, that lies more than `distance` to one side of its middle. */
function tail(distance: number, narrow: number, wide: number): number {
  const inside = (wide + narrow) / 2 - distance
  return inside <= 0 ? 0 : inside < narrow ? (inside * inside) / (2 * narrow * wide) : (inside - narrow / 2) / wide
}

/** The columns of the projector of one slice and one detector row, on the host. See `docs/architecture/projectors.md`. */
export class SliceColumns {
  indices = new Int32Array(0)
  weights = new Float64Array(0)

  constructor(private readonly plan: ProjectionPlan) {}

  /** Fills `indices` and `weights` with the rays that cross a voxel, and gives their number. */
  load(i: number, j: number): number {
    const { grid, views, columns, arc, stacked, radius } = this.plan
    const [dx, dy, dz] = grid.voxel
    const [firstX, firstY, z] = firstVoxel(grid)
    const [x, y] = [firstX + i * dx, firstY + j * dy]
    if (x * x + y * y > radius * radius) return 0
    let count = 0
    for (let view = 0, at = 0, last = viewCount(this.plan); view < last; view++, at += VIEW_STRIDE) {
      const side = views[at + VIEW.acrossX] * x + views[at + VIEW.acrossY] * y + views[at + VIEW.sideOffset]
      const depth = views[at + VIEW.aheadX] * x + views[at + VIEW.aheadY] * y + views[at + VIEW.depthOffset]
      if (depth < 0.001) continue
      const focal = views[at + VIEW.columnFocal]
      const square = depth * depth + (arc ? side * side : 0)
      const middle = views[at + VIEW.columnCentre] + focal * (arc ? Math.atan(side / depth) : side / depth)
      const perX = (focal * (views[at + VIEW.acrossX] * depth - views[at + VIEW.aheadX] * side)) / square
      const perY = (focal * (views[at + VIEW.acrossY] * depth - views[at + VIEW.aheadY] * side)) / square
      const rowsPerMm = views[at + VIEW.rowFocal] / (stacked ? 1 : Math.sqrt(square))
      const row = views[at + VIEW.rowCentre] + rowsPerMm * (z - views[at + VIEW.sourceZ])
      const overlap = Math.min(0.5, row + (rowsPerMm * dz) / 2) - Math.max(-0.5, row - (rowsPerMm * dz) / 2)
      const area = dx * dy * Math.sqrt(perX * perX + perY * perY) * Math.max(overlap, 0)
      const narrow = Math.min(Math.abs(dx * perX), Math.abs(dy * perY))
      const wide = Math.max(Math.abs(dx * perX), Math.abs(dy * perY))

      const from = Math.max(Math.round(middle - (wide + narrow) / 2), 0)
      const to = Math.min(Math.round(middle + (wide + narrow) / 2), columns - 1)
      if (count + to - from >= this.indices.length) this.grow(count + columns)
      let passed = 0
      for (let column = from - 1; column <= to; column++) {
        const edge = column + 0.5 - middle
        const below = edge < 0 ? tail(-edge, narrow, wide) : 1 - tail(edge, narrow, wide)
        if (column >= from) {
          this.indices[count] = view * columns + column
          this.weights[count++] = area * (below - passed)
        }
        passed = below
      }
    }
    return count
  }

  private grow(least: number): void {
    const [indices, weights] = [new Int32Array(2 * least), new Float64Array(2 * least)]
    indices.set(this.indices)
    weights.set(this.weights)
    ;[this.indices, this.weights] = [indices, weights]
  }
}
