import type { Channel, Rows, Scan } from './scan'

/** Some rows of a view, from a reader that may have given either just those or all. */
export function bandOf(values: Float32Array, columns: number, [first, count]: Rows): Float32Array {
  return values.length === count * columns ? values : values.slice(first * columns, (first + count) * columns)
}

/** The same scan with only some of its detector rows. */
export function croppedRows(scan: Scan, first: number, count: number): Scan {
  const { rows, columns, centre } = scan.geometry
  if (count === rows) return scan
  const cropped =
    (read: Channel['lineIntegrals']) =>
    async (view: number, [from, wanted]: Rows = [0, count]) =>
      bandOf(await read(view, [first + from, wanted]), columns, [first + from, wanted])
  return {
    ...scan,
    geometry: { ...scan.geometry, rows: count, centre: [centre[0], centre[1] - first] },
    channels: scan.channels.map((channel) => ({
      ...channel,
      openBeam: channel.openBeam && bandOf(channel.openBeam, columns, [first, count]),
      lineIntegrals: cropped(channel.lineIntegrals),
      counts: channel.counts && cropped(channel.counts),
    })),
  }
}

/** The same scan with only some of its detector columns. */
export function croppedColumns(scan: Scan, first: number, count: number): Scan {
  const { columns, centre } = scan.geometry
  if (count === columns) return scan
  function crop(values: Float32Array): Float32Array {
    const kept = new Float32Array((values.length / columns) * count)
    for (let row = 0; row * columns < values.length; row++)
      kept.set(values.subarray(row * columns + first, row * columns + first + count), row * count)
    return kept
  }
  const cropped = (read: Channel['lineIntegrals']) => async (view: number, rows?: Rows) => crop(await read(view, rows))
  return {
    ...scan,
    geometry: { ...scan.geometry, columns: count, centre: [centre[0] - first, centre[1]] },
    channels: scan.channels.map((channel) => ({
      ...channel,
      openBeam: channel.openBeam && crop(channel.openBeam),
      lineIntegrals: cropped(channel.lineIntegrals),
      counts: channel.counts && cropped(channel.counts),
    })),
  }
}

/** The same scan with only a run of its views. */
export function croppedViews(scan: Scan, first: number, count: number): Scan {
  const { startZ, feedPerView, shifts } = scan.geometry
  const kept = <T>(list: readonly T[]) => list.slice(first, first + count)
  const cropped = (read: Channel['lineIntegrals']) => (view: number, rows?: Rows) => read(first + view, rows)
  return {
    ...scan,
    geometry: { ...scan.geometry, startZ: startZ + first * feedPerView, shifts: shifts && kept(shifts) },
    channels: scan.channels.map((channel) => ({
      ...channel,
      angles: kept(channel.angles),
      exposure: channel.exposure && kept(channel.exposure),
      lineIntegrals: cropped(channel.lineIntegrals),
      counts: channel.counts && cropped(channel.counts),
    })),
  }
}
