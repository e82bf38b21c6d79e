import { sum } from '../../base/numbers'
import type { Scan } from '../../data/scan/scan'

/** Of line integrals; counts may take as much again. */
const MAX_BYTES = 2 ** 29

/**
 * The same scan for previews, which go through it again and again: if it is small enough, each view is read only once.
 * `reading.seconds` adds up the time spent on the rest.
 */
export function cachedScan(scan: Scan): { scan: Scan; reading: { seconds: number } } {
  const { geometry, channels } = scan
  const fits = 4 * geometry.rows * geometry.columns * sum(channels.map(({ angles }) => angles.length)) <= MAX_BYTES
  const reading = { seconds: 0 }

  function remembering<Args extends unknown[]>(read: (...args: Args) => Promise<Float32Array>) {
    const views = new Map<string, Float32Array>()
    return async (...args: Args) => {
      const key = JSON.stringify(args)
      const known = views.get(key)
      if (known) return known.slice()
      const started = performance.now()
      const view = await read(...args)
      reading.seconds += (performance.now() - started) / 1000
      if (fits) views.set(key, view.slice())
      return view
    }
  }

  const remembered = channels.map((channel) => ({
    ...channel,
    lineIntegrals: remembering(channel.lineIntegrals),
    counts: channel.counts && remembering(channel.counts),
  }))
  return { scan: { ...scan, channels: remembered }, reading }
}
