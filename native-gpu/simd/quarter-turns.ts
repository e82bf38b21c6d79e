import { range } from '../../core/base/numbers'
import { isSquareAboutAxis } from '../../core/geometry/grid'
import { VIEW, VIEW_STRIDE, viewCount, viewsAt, type ProjectionPlan } from '../../core/geometry/projection-plan'

// A single slice has no neighbours to share its geometry, which is most of a projector's work. But on a square grid
// about the axis, the view a quarter turn further on sees the slice as this view sees it turned back. So up to four
// views become the four rows of one, and the slice becomes a stack of its four turned copies. FBP of a cone beam shares
// its geometry in the same way.

export interface QuarterTurns {
  /** Four slices and four rows. */
  readonly plan: ProjectionPlan
  readonly rays: number
  putInRows(views: Float32Array, rows: Float32Array): void
  addToViews(rows: Float32Array, views: Float32Array): void
}

/** Sharing pays only with this many views in the usual group, and if it saves at least this many of them. */
const MIN_SHARING = { slice: 1.75, cone: 2.5 }
const MIN_SAVED = 4
/** The stack of a wider slice would take over 256 MiB. */
const WIDEST = 4096
/** Steps in a quarter turn, by which views find their likely partners. */
const STEPS = 2 ** 14

function turned(view: Float32Array): Float32Array {
  const next = view.slice()
  ;[next[VIEW.acrossX], next[VIEW.acrossY]] = [-view[VIEW.acrossY], view[VIEW.acrossX]]
  ;[next[VIEW.aheadX], next[VIEW.aheadY]] = [-view[VIEW.aheadY], view[VIEW.aheadX]]
  return next
}

/** The quarter turns from `first` to `view`, or -1 if that is not all that differs, to float32's rounding. */
function turnsBetween(first: Float32Array, view: Float32Array): number {
  for (let turns = 0, seen = first; turns < 4; turns++, seen = turned(seen))
    if (seen.every((value, at) => Math.abs(value - view[at]) <= 1.2e-7 * Math.max(Math.abs(value), 1))) return turns
  return -1
}

/** Each group holds the indices of the views that lie 0, 1, 2 and 3 quarter turns on from its first. */
function groupsOf(plan: ProjectionPlan): number[][] {
  const groups: number[][] = []
  const latest = new Map<number, number[]>()
  for (const index of range(viewCount(plan))) {
    const view = viewsAt(plan, index)
    const key = Math.round((STEPS * Math.atan2(view[VIEW.acrossY], view[VIEW.acrossX])) / (Math.PI / 2)) & (STEPS - 1)
    const group = latest.get(key)
    const turns = group ? turnsBetween(viewsAt(plan, group[0]), view) : -1
    if (turns > 0 && group![turns] === undefined) group![turns] = index
    else latest.set(key, groups[groups.push([index]) - 1])
  }
  return groups
}

/** The groups, if the grid allows sharing and the views make it pay. */
function sharingGroups(plan: ProjectionPlan, least: number): number[][] | undefined {
  if (!isSquareAboutAxis(plan.grid)) return undefined
  const groups = groupsOf(plan)
  return viewCount(plan) < Math.max(least * groups.length, groups.length + MIN_SAVED) ? undefined : groups
}

/** For FBP of a cone beam: each group from each of its four sides, and the view that each lane takes there, if any. */
export function sidesOf(plan: ProjectionPlan): { plan: ProjectionPlan; lanes: (number | undefined)[] } | undefined {
  const groups = sharingGroups(plan, MIN_SHARING.cone)
  if (!groups) return undefined
  const views = new Float32Array(4 * groups.length * VIEW_STRIDE)
  groups.forEach(([first], index) => {
    for (let side = 0, view = viewsAt(plan, first); side < 4; side++, view = turned(view))
      views.set(view, (4 * index + side) * VIEW_STRIDE)
  })
  const lanes = groups.flatMap((group) => range(16).map((at) => group[((at >> 2) + at) % 4]))
  return { plan: { ...plan, views }, lanes }
}

/** For a plan of one row and one slice. */
export function quarterTurnsOf(plan: ProjectionPlan): QuarterTurns | undefined {
  const { grid, columns } = plan
  const [[nx, ny], [dx, dy]] = [grid.size, grid.voxel]
  const groups = nx > WIDEST ? undefined : sharingGroups(plan, MIN_SHARING.slice)
  if (!groups) return undefined

  const views = new Float32Array(groups.length * VIEW_STRIDE)
  groups.forEach(([first], index) => {
    const view = views.subarray(index * VIEW_STRIDE)
    view.set(viewsAt(plan, first))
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
