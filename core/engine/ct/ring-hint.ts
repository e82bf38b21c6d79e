import { mean, median, spread } from '../../base/numbers'
import { findFaultyPixels, withoutPixels } from '../../corrections/faulty-pixels'
import { findDarkFaults } from '../../corrections/partial-rings'
import { findStripes } from '../../corrections/rings'
import { withCure } from '../../data/result/cure'
import { croppedRows } from '../../data/scan/crop'
import type { Channel, Scan } from '../../data/scan/scan'
import type { Geometry } from '../../geometry/geometry'

const MAX_VIEWS = 256
/** Rings show where the stripes stand this far above what noise leaves in a mean of the views. */
const ABOVE_NOISE = 2.5
/** Of the mean line integral. Weaker stripes are lost in the image's contrast. */
const FAINTEST = 1e-3

/**
 * Alternate views share a pixel's gain but not its noise, and a median over the columns is blind to the few stripes that
 * a round object draws.
 */
async function hasUnevenGains(channel: Channel, geometry: Geometry): Promise<boolean> {
  const rows: Float32Array[] = []
  for (const view of spread(channel.angles.length, MAX_VIEWS)) rows.push(await channel.lineIntegrals(view))
  const [even, odd] = await Promise.all(
    [0, 1].map((parity) => {
      const half = rows.filter((_, at) => at % 2 === parity)
      return findStripes({ ...channel, angles: half.map(() => 0), lineIntegrals: async (at) => half[at] }, geometry)
    }),
  )
  const [stripes, noise] = [1, -1].map((sign) => median(even.map((value, at) => Math.abs(value + sign * odd[at]) / 2)))
  return stripes > ABOVE_NOISE * noise && stripes > FAINTEST * mean(rows.map(mean))
}

/** Those that are mended unasked need no more. */
async function hasDarkFaults(channel: Channel, geometry: Geometry): Promise<boolean> {
  const mended = withoutPixels(channel, geometry, await findFaultyPixels(channel, geometry))
  return (await findDarkFaults(mended, geometry)).length > 0
}

/** Suggests the ring correction where the middle row has stripes that it would remove. */
export async function ringHints(scan: Scan): Promise<string[]> {
  const { geometry, channels } = croppedRows(scan, scan.geometry.rows >> 1, 1)
  const [channel] = channels
  if (!scan.readAs || channel.angles.length < 64 || geometry.columns < 64) return []
  const hint = (sentence: string) => [withCure(sentence, { rings: true })]
  if (await hasUnevenGains(channel, geometry))
    return hint('The detector’s pixels differ in gain, which draws rings. The correction "Rings" evens them out.')
  if (await hasDarkFaults(channel, geometry))
    return hint(
      'Some detector pixels are wrong behind dense parts, which draws arcs. The correction "Rings" fills them in.',
    )
  return []
}
