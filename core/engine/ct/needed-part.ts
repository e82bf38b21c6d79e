import { UsageError } from '../../base/errors'
import { clamp, extremes, spread } from '../../base/numbers'
import { binnedGeometry, binOf } from '../../corrections/binning'
import { isAskew, realPixel } from '../../corrections/rectify'
import type { Scan } from '../../data/scan/scan'
import { divergence, fieldRadius, heightsSeen, reachOf } from '../../geometry/field-of-view'
import { pixelAtAxis, posesOf, type Geometry } from '../../geometry/geometry'
import type { Grid } from '../../geometry/grid'
import { feedPerTurn, isHelical, tableHeights, wobbleOf } from '../../geometry/helix'
import { helixReach } from '../../solvers/analytic/helix-reach'
import type { EngineSettings } from './ct-job'

/** From the first to the last, both included. */
export type Span = readonly [number, number]

export const heightsOf = ({ centre, size, voxel }: Grid): Span => [
  centre[2] - (size[2] * voxel[2]) / 2,
  centre[2] + (size[2] * voxel[2]) / 2,
]

/** An iterative method's outermost slices are only partly seen, and their error spreads to the next few. */
const SPARE_SLICES = 6

/** The heights that keep that error from a grid. A helix's rays reach well past its grid anyway. */
export function heightsToSolve(geometry: Geometry, grid: Grid): Span {
  const [low, high] = heightsOf(grid)
  const margin = isHelical(geometry) ? 0 : SPARE_SLICES * Math.max(grid.voxel[2], pixelAtAxis(geometry)[1])
  return [low - margin, high + margin]
}

/** The rows whose rays can pass between two heights within `radius` of the axis. */
export function rowsMeeting(geometry: Geometry, [low, high]: Span, radius: number): Span {
  if (isHelical(geometry) || geometry.type === 'tomosynthesis') return [0, geometry.rows - 1]
  const wobble = 2 * wobbleOf(geometry)
  const rows = divergence(geometry, radius).flatMap((factor) =>
    [low - wobble, high + wobble].map(
      (z) => geometry.centre[1] - (z - geometry.startZ) / factor / pixelAtAxis(geometry)[1],
    ),
  )
  const within = (row: number) => clamp(Math.round(row), 0, geometry.rows - 1)
  const [first, last] = [within(Math.min(...rows) + 1e-3), within(Math.max(...rows) - 1e-3)]
  // Never a lone row out of several: that would be taken to fill its slice, wherever it lies.
  return first < last ? [first, last] : [within(first - 1), within(last + 1)]
}

/** The views of a helix whose rays can, and any others within `reach` of those heights. */
function viewsMeeting(
  geometry: Geometry,
  angles: readonly number[],
  [low, high]: Span,
  radius: number,
  reach: number,
): Span {
  if (!isHelical(geometry)) return [0, angles.length - 1]
  const [below, above] = heightsSeen({ ...geometry, startZ: 0 }, 1, [0, geometry.rows - 1], radius)
  const feed = feedPerTurn(geometry, angles)
  const heights = tableHeights(geometry, angles.length)
  const [lowest, highest] = extremes(heights)
  const from = Math.min(low - Math.max(above, 0.55 * feed) - feed / 10, highest - 1.3 * feed, low - reach)
  const to = Math.max(high + Math.max(-below, 0.55 * feed) + feed / 10, lowest + 1.3 * feed, high + reach)
  const near = (z: number) => z >= from && z <= to
  return [heights.findIndex(near), heights.findLastIndex(near)]
}

/** Some rows of the upright detector, and those of the real one that they are resampled from. */
function withRealRows(geometry: Geometry, angles: readonly number[], rows: Span): Span {
  if (!isAskew(geometry)) return rows
  const poses = posesOf(geometry, angles)
  const corners = spread(poses.length, 8).flatMap((view) =>
    rows.flatMap((row) =>
      [0, geometry.columns - 1].map((column) => realPixel(geometry, poses[view])(column, row, [])[1]),
    ),
  )
  const [first, last] = extremes([...corners, ...rows])
  return [Math.max(Math.floor(first), 0), Math.min(Math.ceil(last), geometry.rows - 1)]
}

/** Rows kept on either side of those that meet the grid, for interpolation and for mending their pixels. */
const SPARE_ROWS = 2

/** The detector that the method will see, but for its height. */
export function geometryAfter({ geometry }: Scan, { binning = 1 }: EngineSettings): Geometry {
  if (binning > 1 && geometry.columns / binning < 8)
    throw new UsageError(`Binning by ${binning} leaves too few of the detector’s ${geometry.columns} columns.`)
  return binnedGeometry(geometry, binOf(geometry, binning))
}

/** The views, and the rows before binning, that bear on a grid. */
export function partFor(
  scan: Scan,
  grid: Grid,
  iterative: boolean,
  settings: EngineSettings,
): { views: Span; rows: Span } {
  const geometry = geometryAfter(scan, settings)
  const { angles } = scan.channels[0]
  const field = fieldRadius(geometry, angles)
  const looksAround = settings.metal || settings.boneCorrection
  const radius = iterative || looksAround ? field : Math.min(field, reachOf(grid))
  let heights = iterative ? heightsToSolve(geometry, grid) : heightsOf(grid)
  if (looksAround) {
    // Metal and bone are looked for in all that the grid's rays cross.
    const [below, above] = heightsSeen({ ...geometry, startZ: 0 }, 1, [0, geometry.rows - 1], radius)
    heights = isHelical(geometry)
      ? [heights[0] + below - above, heights[1] + above - below]
      : heightsSeen(geometry, 1, rowsMeeting(geometry, heights, radius), radius)
  }
  const [, down] = binOf(scan.geometry, settings.binning ?? 1)
  const [first, last] = rowsMeeting(geometry, heights, radius)
  const real = withRealRows(scan.geometry, angles, [first * down, (last + 1) * down - 1]).map((row) =>
    Math.floor(row / down),
  )
  const alike = scan.channels.every((channel) => channel.angles.length === angles.length)
  // FBP of a part must equal that of the whole. As an iterative method's start it need not.
  const { rays, margin } = helixReach(geometry, angles, grid.voxel[2], radius)
  const reach = iterative ? 0 : rays + margin - grid.voxel[2] / 2
  return {
    rows: [Math.max(real[0] - SPARE_ROWS, 0) * down, Math.min(real[1] + 1 + SPARE_ROWS, geometry.rows) * down - 1],
    views: alike ? viewsMeeting(geometry, angles, heights, radius, reach) : [0, Infinity],
  }
}
