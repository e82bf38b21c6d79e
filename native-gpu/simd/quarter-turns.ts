import { VIEW, VIEW_STRIDE, viewCount, type ProjectionPlan } from '../../core/geometry/projection-plan'
import { range } from '../../core/numbers'

// A single slice has no neighbours to share its geometry, which is most of a projector's work. But on a square grid
// about the axis, the view a quarter turn further on sees the slice as this view sees it turned back. So up to four
// views become the four rows of one, and the slice becomes a stack of its four turned copies.

export interface QuarterTurns {
  /** Four slices and four rows. */
  readonly plan: ProjectionPlan
  readonly rays: number
  putInRows(views: Float32Array, rows: Float32Array): void
  addToViews(rows: Float32Array, views: Float32Array): void
}

/** Turning the slice pays only if views share this well, and it saves at least this many of them. */
const LEAST_SHARING = 1.75
const LEAST_SAVED = 4
/** The stack of a wider slice would take over 256 MiB. */
const WIDEST = 4096
/** Steps in a quarter turn, by which views find their likely partners. */
const STEPS = 2 ** 14

const viewAt = ({ views }: ProjectionPlan, index: number) =>
  views.subarray(index * VIEW_STRIDE, (index + 1) * VIEW_STRIDE)

/** The quarter turns from `first` to `view`, or -1 if that is not all that differs, to float32's rounding. */
function turnsBetween(first: Float32Array, view: Float32Array): number {
  const turned = Array.from(first)
  for (let turns = 0; turns < 4; turns++) {
    if (turned.every((value, at) => Math.abs(value - view[at]) <= 1.2e-7 * Math.max(Math.abs(value), 1))) return turns
    for (const [x, y] of [
      [VIEW.acrossX, VIEW.acrossY],
      [VIEW.aheadX, VIEW.aheadY],
    ])
      [turned[x], turned[y]] = [-turned[y], turned[x]]
  }
  return -1
}

/** Each group holds the indices of the views that lie 0, 1, 2 and 3 quarter turns on from its first. */
function groupsOf(plan: ProjectionPlan): number[][] {
  const groups: number[][] = []
  const latest = new Map<number, number[]>()
  for (const index of range(viewCount(plan))) {
    const view = viewAt(plan, index)
    const key = Math.round((STEPS * Math.atan2(view[VIEW.acrossY], view[VIEW.acrossX])) / (Math.PI / 2)) & (STEPS - 1)
    const group = latest.get(key)
    const turns = group ? turnsBetween(viewAt(plan, group[0]), view) : -1
    if (turns > 0 && group![turns] === undefined) group![turns] = index
    else latest.set(key, groups[groups.push([index]) - 1])
  }
  return groups
}

/** For a plan of one row and one slice, if its grid and views allow it. */
export function quarterTurnsOf(plan: ProjectionPlan): QuarterTurns | undefined {
  const { grid, columns } = plan
  const [[nx, ny], [dx, dy], [x, y]] = [grid.size, grid.voxel, grid.centre]
  if (nx !== ny || nx > WIDEST || dx !== dy || Math.hypot(x, y) > 1e-9 * dx) return undefined
  const groups = groupsOf(plan)
  if (viewCount(plan) < Math.max(LEAST_SHARING * groups.length, groups.length + LEAST_SAVED)) return undefined

  const views = new Float32Array(groups.length * VIEW_STRIDE)
  groups.forEach(([first], index) => {
    const view = views.subarray(index * VIEW_STRIDE)
    view.set(viewAt(plan, first))
    ;[view[VIEW.rowCentre], view[VIEW.rowFocal], view[VIEW.sourceZ]] = [1.5, 1, 0]
  })
  const eachView = (pass: (inViews: number, inRows: number) => void) =>
    groups.forEach((group, index) => group.forEach((view, row) => pass(view * columns, 4 * index * columns + row)))
  return {
    plan: { ...plan, views, rows: 4, grid: { size: [nx, ny, 4], voxel: [dx, dy, 1], centre: [0, 0, 0] } },
    rays: 4 * groups.length * columns,
    putInRows: (views, rows) =>
      eachView((inViews, inRows) => {
        for (let column = 0; column < columns; column++) rows[inRows + 4 * column] = views[inViews + column]
      }),
    addToViews: (rows, views) =>
      eachView((inViews, inRows) => {
        for (let column = 0; column < columns; column++) views[inViews + column] += rows[inRows + 4 * column]
      }),
  }
}
