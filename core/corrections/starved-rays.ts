import { pooledSinogram } from '../costs/pooled-counts'
import { holdsPhotons } from '../costs/raw-counts'
import type { Channel } from '../data/scan/scan'
import { withReplaced } from './correction'

/** Readings are pooled until they stand this many standard deviations above zero: 25 photons, with a quiet detector. */
const CLEAR = 5

/** The channel with its faintest readings pooled along the row. It is the same channel if none is faint. */
export async function withoutStarvation(channel: Channel, columns: number): Promise<Channel> {
  const noise = { electronic: channel.electronicNoise, background: 0 }
  const pooled = holdsPhotons(channel) ? await pooledSinogram(channel, columns, noise, CLEAR) : undefined
  if (!pooled) return channel
  return withReplaced(channel, async (values, view) => values.set(await pooled.lineIntegrals(view)), { all: true })
}
