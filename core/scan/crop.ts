import type { Scan } from './scan'

/** The same scan with only some of its detector rows. */
export function croppedRows(scan: Scan, first: number, count: number): Scan {
  const { rows, columns, centre } = scan.geometry
  if (count === rows) return scan
  const crop = (view: Float32Array) => view.slice(first * columns, (first + count) * columns)
  return {
    ...scan,
    geometry: { ...scan.geometry, rows: count, centre: [centre[0], centre[1] - first] },
    channels: scan.channels.map((channel) => ({
      ...channel,
      openBeam: channel.openBeam && crop(channel.openBeam),
      lineIntegrals: async (view) => crop(await channel.lineIntegrals(view)),
      counts: channel.counts && (async (view) => crop(await channel.counts!(view))),
    })),
  }
}
