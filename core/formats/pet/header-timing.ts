import { range } from '../../base/numbers'
import { defined } from '../../base/records'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import { MAX_SIZES } from './header-scanner'
import type { Header } from './interfile'
import { modelOf } from './scanner-models'

/** What a scan file says of the timing, in ps. */
export interface StatedTiming {
  readonly resolution?: number
  readonly window?: number
}

/** In ps. A figure beyond these is in another unit, or damaged. */
export const TIMES = { least: 1, most: 1e5 } as const

const plausible = (time = NaN) => (time >= TIMES.least && time <= TIMES.most ? time : undefined)

function widthOf(header: Header, bins: number): number | undefined {
  const mashing = bins > 1 ? header.positive('TOF mashing factor') : undefined
  const finest = header.positive('size of unmashed TOF time bins (ps)', 'size of timing bin (ps)')
  const unmashed = header.positive('maximum number of (unmashed) TOF time bins', 'number of TOF time bins')
  if (finest) return finest * (mashing ?? (unmashed ?? bins) / bins)
  const usual = modelOf(header)?.timing
  if (usual) return usual.width * (mashing && bins !== usual.bins ? mashing / usual.mashing : usual.bins / bins)
  return (1000 * (header.positive('coincidence window width (ns)') ?? NaN)) / bins
}

/** The scan file wins over the header, and that over the known scanner. A single bin is the whole window. */
export const timingOf = (header: Header, bins: number, { resolution, window }: StatedTiming): Partial<TimeOfFlight> =>
  defined({
    bins,
    width: window ? window / bins : plausible(widthOf(header, bins)),
    resolution:
      resolution ??
      plausible(header.positive('TOF timing resolution (ps)', 'timing resolution (ps)')) ??
      modelOf(header)?.timing?.resolution,
  })

// In both orders below, each stored bin is given its place by rising time.

/** Siemens stores them as 0, +1, -1, +2 and so on. */
export function siemensTimeOrder(header: Header): number[] {
  const stated = header.number('number of dimensions') === 4 ? 'matrix size[4]' : 'number of TOF time bins'
  const bins = header.count(stated, MAX_SIZES.timeBins, 1)
  return range(bins).map((index) => ((bins - 1) >> 1) + (index % 2 ? (index + 1) / 2 : -index / 2))
}

export function stirTimeOrder(header: Header, bins: number): number[] {
  if (bins === 1 || /^[{\s}]*$/.test(header.text('TOF bin order') ?? '')) return range(bins)
  const order = header.numbers('TOF bin order')!.map((bin) => bin + (bins >> 1))
  if (order.length === bins && range(bins).every((bin) => order.includes(bin))) return order
  return header.refuse(`"TOF bin order" must list each number from ${-(bins >> 1)} to ${(bins - 1) >> 1} once`)
}
