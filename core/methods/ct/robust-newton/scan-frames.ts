import { median, spread } from '../../../base/numbers'
import { openBeamIn, type Scan } from '../../../data/scan/scan'
import { pixelAtAxis } from '../../../geometry/geometry'
import type { Grid } from '../../../geometry/grid'

/** The median of g², for a standard Gaussian g. */
const MEDIAN_SQUARE = 0.455
/** Even exact data are taken to be no better than this many photons in the open beam would make them. */
const MAX_PHOTONS = 1e6

/** A scan's views as frames of photon counts. */
export interface ViewFrames {
  /** One frame, with its pixels as they appear at the axis. */
  readonly grid: Grid
  readonly variance: number
  /** Photons in the open beam. */
  readonly open: number
  read(view: number): Promise<Float32Array>
}

/**
 * Detectors seldom count in photons, and many files hold only line integrals. So the views are taken as transmissions,
 * and the photons behind them are found from their noise.
 */
export async function viewFrames({ geometry, channels: [channel] }: Scan): Promise<ViewFrames> {
  const { columns, rows } = geometry
  async function transmission(view: number): Promise<Float32Array> {
    const open = openBeamIn(channel, view)
    if (open) return (await channel.counts!(view)).map((count, at) => count / open[at])
    return (await channel.lineIntegrals(view)).map((integral) => Math.exp(-integral))
  }

  const given = channel.openBeam && median(channel.openBeam)
  // The electronic variance, as the transmission whose photons would vary as much.
  const floor = given ? channel.electronicNoise ** 2 / given : 0
  const squares: number[] = []
  for (const view of spread(channel.angles.length, 16)) {
    const values = await transmission(view)
    for (const row of spread(rows, 8)) {
      // Two columns apart, since neighbours share their noise.
      for (let at = row * columns + 2; at < (row + 1) * columns - 2; at++) {
        const [before, here, after] = [values[at - 2], values[at], values[at + 2]]
        squares.push((before - 2 * here + after) ** 2 / 6 / Math.max((before + here + after) / 3 + floor, 1e-9))
      }
    }
  }
  const open = Math.min(squares.length > 0 ? MEDIAN_SQUARE / median(squares) : Infinity, given ?? MAX_PHOTONS)
  const [width, height] = pixelAtAxis(geometry)
  return {
    grid: { size: [columns, rows, 1], voxel: [width, height, 1], centre: [0, 0, 0] },
    // Without some variance of its own, a reading whose mean is 0 could not be fitted.
    variance: Math.max(floor * open, 1),
    open,
    read: async (view) => (await transmission(view)).map((share) => share * open),
  }
}
