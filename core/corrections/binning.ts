import type { Channel, Scan } from '../data/scan/scan'
import type { Geometry } from '../geometry/geometry'

/** Columns and rows that make one pixel. Two rows at least are left, since a lone row has no height of its own. */
export const binOf = ({ rows }: Geometry, factor: number): [number, number] => [
  factor,
  Math.min(factor, Math.max(rows >> 1, 1)),
]

/** Columns and rows left over at the detector's far edges are dropped. */
export function binnedGeometry(geometry: Geometry, [across, down]: readonly number[]): Geometry {
  const { columns, rows, pixelSize, centre } = geometry
  return {
    ...geometry,
    columns: Math.floor(columns / across),
    rows: Math.floor(rows / down),
    pixelSize: [pixelSize[0] * across, pixelSize[1] * down],
    centre: [(centre[0] - (across - 1) / 2) / across, (centre[1] - (down - 1) / 2) / down],
  }
}

/** The scan as a detector with larger pixels would have taken it: counts add up, and so does the electronic variance. */
export function binned(scan: Scan, [across, down]: readonly number[]): Scan {
  if (across * down === 1) return scan
  const geometry = binnedGeometry(scan.geometry, [across, down])
  const { rows, columns } = geometry
  function summed(values: Float32Array): Float32Array {
    const sums = new Float32Array(rows * columns)
    for (let row = 0; row < rows * down; row++) {
      let from = row * scan.geometry.columns
      for (let column = 0, to = Math.floor(row / down) * columns; column < columns; column++, to++)
        for (let k = 0; k < across; k++) sums[to] += values[from++]
    }
    return sums
  }
  function binnedChannel(channel: Channel): Channel {
    const { openBeam, counts } = channel
    const open = openBeam && summed(openBeam)
    async function lineIntegrals(view: number): Promise<Float32Array> {
      const values = await channel.lineIntegrals(view)
      // Line integrals with no counts may be in any unit, so they are averaged as they are.
      if (!open) return summed(values).map((total) => total / (across * down))
      for (let at = 0; at < values.length; at++) values[at] = openBeam[at] * Math.exp(-values[at])
      return summed(values).map((signal, at) => Math.log(open[at] / Math.max(signal, 1e-30)))
    }
    return {
      ...channel,
      lineIntegrals,
      openBeam: open,
      electronicNoise: channel.electronicNoise * Math.sqrt(across * down),
      counts: counts && (async (view) => summed(await counts(view))),
    }
  }
  return { ...scan, geometry, channels: scan.channels.map(binnedChannel) }
}
