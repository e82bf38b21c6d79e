import { binned } from '../../corrections/binning'
import { viewsPerTurn } from '../../costs/subsets'
import type { Problem } from '../../data/problem'
import { croppedRows } from '../../data/scan/crop'
import type { ObjectSupport } from '../../data/scan/object-support'
import type { Scan } from '../../data/scan/scan'
import { isLimitedArc } from '../../geometry/coverage'
import { heightsSeen, reachOf } from '../../geometry/field-of-view'
import { pixelAtAxis, type Geometry } from '../../geometry/geometry'
import { firstVoxel, voxelCount, type Grid } from '../../geometry/grid'
import { perAxis } from '../../geometry/vector'
import { REGION_MARGIN } from '../../solvers/region'
import { heightsToSolve, rowsMeeting, heightsOf, type Span } from './needed-part'

/** Whole voxels are added, so that the grid's own stay where they are. */
function extended(grid: Grid, spans: readonly Span[]): Grid {
  const first = firstVoxel(grid)
  const added = spans.map(([low, high], axis) => {
    const start = first[axis] - grid.voxel[axis] / 2
    const beyond = [start - low, high - start - grid.size[axis] * grid.voxel[axis]]
    return beyond.map((gap) => Math.max(Math.ceil(gap / grid.voxel[axis] - 0.01), 0))
  })
  return {
    size: perAxis((axis) => grid.size[axis] + added[axis][0] + added[axis][1]),
    voxel: grid.voxel,
    centre: perAxis((axis) => grid.centre[axis] + ((added[axis][1] - added[axis][0]) * grid.voxel[axis]) / 2),
  }
}

/** `wanted` extended over `spans`. A close-up's tiny voxels would make a huge grid, so they grow to half a pixel. */
function covering(geometry: Geometry, wanted: Grid, spans: readonly Span[]): Grid {
  const grid = extended(wanted, spans)
  const finest = perAxis((axis) => pixelAtAxis(geometry)[axis === 2 ? 1 : 0] / 2)
  const voxel = perAxis((axis) =>
    grid.size[axis] > 1.5 * wanted.size[axis] ? Math.max(wanted.voxel[axis], finest[axis]) : wanted.voxel[axis],
  )
  if (voxel.every((size, axis) => size === wanted.voxel[axis])) return grid
  const size = perAxis((axis) => Math.ceil((wanted.size[axis] * wanted.voxel[axis]) / voxel[axis] - 1e-6))
  return extended({ ...wanted, voxel, size }, spans)
}

/** The rows that bear on the wanted slices within `reach` of the axis, and the heights that they cross within any radius. */
function bandFor(scan: Scan, wanted: Grid, support: ObjectSupport, reach: number) {
  const { geometry, channels } = scan
  const rows = rowsMeeting(geometry, heightsToSolve(geometry, wanted), reach)
  const shaded = [Math.max(rows[0], support.rows[0]), Math.min(rows[1], support.rows[1])]
  const unseen = shaded[0] > shaded[1] || (geometry.rows === 1 && geometry.feedPerView === 0)
  const heightsWithin = (radius: number): Span =>
    unseen ? [wanted.centre[2], wanted.centre[2]] : heightsSeen(geometry, channels[0].angles.length, shaded, radius)
  return { band: croppedRows(scan, rows[0], rows[1] - rows[0] + 1), heightsWithin }
}

export type Working = Pick<Problem, 'scan' | 'grid' | 'overview'>

const reachIn = (support: ObjectSupport, radius: number): number =>
  support.overhangs ? radius : Math.min(support.radius, radius)

/**
 * An iterative method must explain all that a ray crossed. Were part of the object outside its grid, it would put
 * that part's attenuation inside. So it works on the wanted grid extended to the whole object, with only the rows
 * that bear on the wanted slices.
 */
export function workingGrid(scan: Scan, wanted: Grid, support: ObjectSupport, radius: number): Working {
  if (scan.geometry.type === 'tomosynthesis') return { scan, grid: wanted }
  const reach = reachIn(support, radius)
  const { band, heightsWithin } = bandFor(scan, wanted, support, reach)
  return { scan: band, grid: covering(scan.geometry, wanted, [[-reach, reach], [-reach, reach], heightsWithin(reach)]) }
}

/** Voxels times views below which the whole object is quickly done. */
const SMALL_JOB = 1e8
/** With fewer views than this, an overview would be too poor to take away. */
const MIN_VIEWS = 120
/** An overview's voxels across: at most this, and no more than its views can resolve. */
const WIDEST_OVERVIEW = 256
/** A region is solved by itself if it has at most this share of the voxels. */
const MAX_SHARE = 0.5

/** The same for a small part of a large object: only that part with a margin, and an overview of the rest. */
export function workingRegion(scan: Scan, wanted: Grid, support: ObjectSupport, radius: number): Working {
  const { geometry, channels } = scan
  const { angles } = channels[0]
  const whole = workingGrid(scan, wanted, support, radius)
  const views = viewsPerTurn(scan, angles)
  if (scan.projectedFrom || views < MIN_VIEWS || isLimitedArc(angles)) return whole
  if (voxelCount(whole.grid) * angles.length < SMALL_JOB) return whole

  const reach = reachIn(support, radius)
  const [pixel] = pixelAtAxis(geometry)
  const finest = 2 * Math.max(pixel, wanted.voxel[0], wanted.voxel[1])
  const coarse = Math.max((2 * reach) / Math.min(WIDEST_OVERVIEW, 0.6 * views), finest)
  const sides = [0, 1].map((axis): Span => {
    const half = (wanted.size[axis] * wanted.voxel[axis]) / 2 + REGION_MARGIN * coarse
    return [wanted.centre[axis] - half, wanted.centre[axis] + half]
  })
  if ((sides[0][1] - sides[0][0]) * (sides[1][1] - sides[1][0]) > MAX_SHARE * Math.PI * reach ** 2) return whole

  const near = Math.min(reachOf(extended(wanted, [...sides, heightsOf(wanted)])), reach)
  const { band, heightsWithin } = bandFor(scan, wanted, support, near)
  const grid = covering(geometry, wanted, [...sides, heightsWithin(near)])
  const everywhere: Span[] = [[-reach, reach], [-reach, reach], heightsWithin(reach)]
  // Slices stay thin: what a thick one got wrong would shift the region's values, and not only its fine detail.
  const seed: Grid = { size: [2, 2, grid.size[2]], voxel: [coarse, coarse, grid.voxel[2]], centre: grid.centre }
  const overview = {
    scan: binned(band, [Math.floor(coarse / pixel + 0.01), 1]),
    grid: extended(seed, everywhere),
    radius: reach,
  }
  return { scan: band, grid, overview }
}
