import type { ObjectSupport } from '../../data/scan/object-support'
import { repeatedRows } from '../../data/scan/repeated-rows'
import type { Scan, Channel } from '../../data/scan/scan'
import { divergence, reachOf, isTomosynthesis } from '../../geometry/field-of-view'
import { pixelAtAxis } from '../../geometry/geometry'
import type { Grid } from '../../geometry/grid'
import { isHelical } from '../../geometry/helix'
import { heightsOf } from './needed-part'

/** Rows that a grid's voxels are projected on, beyond the detector's first and its last. */
function rowsLacking({ geometry }: Scan, grid: Grid, radius: number): number[] {
  const { rows, centre, startZ } = geometry
  const [nearest] = divergence(geometry, radius)
  const [low, high] = heightsOf(grid).map((z) => (z - startZ) / pixelAtAxis(geometry)[1])
  const reaches = [
    [high, centre[1]],
    [-low, rows - 1 - centre[1]],
  ]
  // Only for the slices that the detector sees on the axis. Of those beyond, nothing is known.
  return reaches.map(([wanted, seen]) => Math.max(Math.ceil(Math.min(wanted, seen + 0.5) / nearest - seen), 0))
}

/**
 * The scan for FDK of an object that is longer than the cone, which is taken to go on as it is in the detector's
 * outermost rows. Otherwise the end slices would fade to air away from the axis. `scan` may be a band of the
 * `wholeRows` that `support` was found in.
 */
export function withRowsBeyond(scan: Scan, grid: Grid, support: ObjectSupport, wholeRows: number): Scan {
  const { geometry, channels } = scan
  const { rows } = geometry
  if (geometry.type !== 'cone' || rows < 2 || isHelical(geometry) || isTomosynthesis(geometry, channels[0].angles))
    return scan
  const lacking = rowsLacking(scan, grid, Math.min(support.radius, reachOf(grid)))
  const runsOut = [support.rows[0] === 0, support.rows[1] === wholeRows - 1]
  const [above, below] = lacking.map((count, end) => (runsOut[end] ? count : 0))
  if (above + below === 0) return scan

  const { taller, repeat } = repeatedRows(geometry, above, below)
  const extended = (channel: Channel): Channel => {
    const { beam, waterMu, electronicNoise } = channel
    return { beam, waterMu, electronicNoise, ...repeat(channel) }
  }
  return { ...scan, geometry: taller, channels: channels.map(extended) }
}
