import { spread } from '../../base/numbers'
import { borrowedCopy } from '../../base/spare-memory'
import type { Channel } from './scan'

/** The views by which a scan is judged before it is reconstructed. An odd number meets no turn of a helix in step. */
export const sampledViews = ({ angles }: Pick<Channel, 'angles'>): number[] => spread(angles.length, 17)

/** Pixels kept of one channel: 64 MiB. */
const MAX_KEPT = 2 ** 24

/** The same channel, but that it reads its sampled views only once, however many corrections look at them. */
export function keepingSample(channel: Channel): Channel {
  const sampled = new Set(sampledViews(channel))
  const kept = new Map<number, Float32Array>()
  return {
    ...channel,
    async lineIntegrals(view, rows) {
      if (kept.has(view)) return borrowedCopy(kept.get(view)!)
      const values = await channel.lineIntegrals(view, rows)
      if (!rows && sampled.has(view) && values.length * sampled.size <= MAX_KEPT) kept.set(view, values.slice())
      return values
    },
  }
}

const findings = new WeakMap<object, Map<string, Promise<unknown>>>()

/** What is found in a whole channel is kept while its scan is open, so that only the first preview waits for it. */
export function remembered<T>({ lineIntegrals }: Channel, key: unknown, find: () => Promise<T>): Promise<T> {
  const known = findings.get(lineIntegrals) ?? new Map<string, Promise<unknown>>()
  findings.set(lineIntegrals, known)
  const name = JSON.stringify(key)
  if (!known.has(name)) {
    const found = find()
    known.set(name, found)
    found.catch(() => known.delete(name))
  }
  return known.get(name) as Promise<T>
}
