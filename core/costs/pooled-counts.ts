import { spread } from '../base/numbers'
import { openBeamIn, type Channel, type Projections } from '../data/scan/scan'

/** A logarithm of counts is nearly unbiased once they are this many standard deviations above zero. */
const CLEAR = 3
const WIDEST = 24

/**
 * Line integrals for a start image, or nothing where no ray is starved. The logarithm of a starved reading is too low
 * on average, and a solver is slow to mend the dark centre that this leaves. So each is pooled with its neighbours in
 * the row until it stands clear of the noise.
 */
export async function pooledSinogram(
  channel: Channel,
  columns: number,
  { electronic, background }: { electronic: number; background: number },
  clear = CLEAR,
): Promise<Projections | undefined> {
  const { angles } = channel
  const deviation = (signal: number, readings: number) =>
    Math.sqrt(Math.max(signal, 1) + readings * (electronic ** 2 + background))
  const isFaint = (signal: number, readings: number) => signal < clear * deviation(signal, readings)

  async function lineIntegrals(view: number): Promise<Float32Array> {
    const [counts, open] = [await channel.counts!(view), openBeamIn(channel, view)!]
    return counts.map((own, at) => {
      const room = Math.min(at % columns, columns - 1 - (at % columns), WIDEST)
      let [signal, blank, reach] = [own - background, open[at], 0]
      while (reach < room && isFaint(signal, 2 * reach + 1)) {
        reach++
        signal += counts[at - reach] + counts[at + reach] - 2 * background
        blank += open[at - reach] + open[at + reach]
      }
      return Math.log(blank / Math.max(signal, deviation(signal, 2 * reach + 1)))
    })
  }

  for (const view of spread(angles.length, 8))
    if (background > 0 || (await channel.counts!(view)).some((count) => isFaint(count, 1)))
      return { angles, lineIntegrals }
  return undefined
}
