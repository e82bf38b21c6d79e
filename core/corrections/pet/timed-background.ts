import { range } from '../../base/numbers'
import type { TimeBinReader } from '../../data/pet/sinogram'
import type { TimedBackground } from '../../data/pet/time-shares'
import { binCount, planeCount, planeStep, sliceCount, type Scanner } from '../../geometry/pet/scanner'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'
import type { Measured } from './measured'
import { holdsTimeBins } from './timed-prompts'

/** Where there is no room for each plane's own shares, those that cross the axis in the same of so many parts are pooled. */
const POOLED_GROUPS = 8

function pooledGroups(scanner: Scanner): number[] {
  return scanner.segments.flatMap((segment) =>
    range(segment.planes).map((plane) => {
      const height = ((plane - (segment.planes - 1) / 2) * planeStep(segment)) / sliceCount(scanner)
      return Math.floor((height + 0.5) * POOLED_GROUPS)
    }),
  )
}

/** A background file that has time bins. */
export function readTimedBackground(read: TimeBinReader, scanner: Scanner, timing: TimeOfFlight): TimedBackground {
  const [planes, whole] = [planeCount(scanner), holdsTimeBins(scanner, timing)]
  const [groups, lines] = [whole ? planes : POOLED_GROUPS, scanner.views * scanner.bins]
  const groupOf = Int32Array.from(whole ? range(planes) : pooledGroups(scanner))
  const counts = new Float32Array(binCount(scanner))
  const [values, totals] = [new Float32Array(lines * timing.bins * groups), new Float32Array(lines * groups)]
  for (let time = 0; time < timing.bins; time++) {
    const part = read(scanner, time)
    for (let line = 0, at = 0; line < lines; line++) {
      for (let plane = 0; plane < planes; plane++, at++) {
        if (!(part[at] > 0 && part[at] < Infinity)) continue
        counts[at] += part[at]
        values[(line * timing.bins + time) * groups + groupOf[plane]] += part[at]
        totals[line * groups + groupOf[plane]] += part[at]
      }
    }
  }
  for (let row = 0, at = 0; row < lines * timing.bins; row++) {
    const first = Math.floor(row / timing.bins) * groups
    for (let group = 0; group < groups; group++) values[at++] /= totals[first + group] || 1
  }
  return { counts, shares: { groups, groupOf, values } }
}

/** The expected background counts of a line's plane in one time bin. */
export type BackgroundAt = (line: number, plane: number, timeBin: number) => number

/** The parts in `mirrored` have their time bins the other way round. */
export function backgroundInTime(
  { background, timedBackground = [] }: Measured,
  supplied: { readonly parts: readonly TimedBackground[]; readonly mirrored: boolean },
  planes: number,
  { bins }: TimeOfFlight,
): BackgroundAt {
  if (!background) return () => 0
  const parts = [...timedBackground, ...supplied.parts]
  const firstMirrored = supplied.mirrored ? timedBackground.length : parts.length
  return (line, plane, timeBin) => {
    const at = line * planes + plane
    let flat = background[at]
    let shaped = 0
    for (let index = 0; index < parts.length; index++) {
      const { counts, shares } = parts[index]
      const time = index < firstMirrored ? timeBin : bins - 1 - timeBin
      flat -= counts[at]
      shaped += counts[at] * shares.values[(line * bins + time) * shares.groups + shares.groupOf[plane]]
    }
    return Math.max(flat, 0) / bins + shaped
  }
}
