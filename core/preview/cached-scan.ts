import { sum } from '../numbers'
import type { Scan } from '../scan/scan'

/** Of line integrals; counts may take as much again. */
const MOST_BYTES = 2 ** 29

function remembering<Args extends unknown[]>(read: (...args: Args) => Promise<Float32Array>) {
  const views = new Map<string, Float32Array>()
  return async (...args: Args) => {
    const key = JSON.stringify(args)
    const view = views.get(key) ?? (await read(...args))
    views.set(key, view)
    return view.slice()
  }
}

/** The same scan, which reads each view only once if it is small enough. Previews go through it again and again. */
export function cachedScan(scan: Scan): Scan {
  const { geometry, channels } = scan
  if (4 * geometry.rows * geometry.columns * sum(channels.map(({ angles }) => angles.length)) > MOST_BYTES) return scan
  return {
    ...scan,
    channels: channels.map((channel) => ({
      ...channel,
      lineIntegrals: remembering(channel.lineIntegrals),
      counts: channel.counts && remembering(channel.counts),
    })),
  }
}
