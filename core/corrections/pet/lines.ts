import { median, range, sum, mean } from '../../base/numbers'
import { crystalsOf, planeCount, resolvesCrystals, type Scanner } from '../../geometry/pet/scanner'

// A line is one view and bin, with all of its planes.

/** Sums over the planes, indexed view, bin. */
export function lineSums(scanner: Scanner, sinogram: Float32Array): Float64Array {
  const planes = planeCount(scanner)
  const sums = new Float64Array(scanner.views * scanner.bins)
  for (let line = 0, at = 0; line < sums.length; line++) {
    let sum = 0
    for (const end = at + planes; at < end; at++) sum += sinogram[at]
    sums[line] = sum
  }
  return sums
}

/** The two crystal positions of each line. */
export const crystalPairs = (scanner: Scanner): [number, number][] =>
  range(scanner.views * scanner.bins).map((line) =>
    crystalsOf(scanner, Math.floor(line / scanner.bins), line % scanner.bins),
  )

/** For each crystal position, the sum over the lines that end in it. */
export function fanSums(
  { crystals }: Scanner,
  pairs: readonly [number, number][],
  valueOf: (line: number) => number,
): Float64Array {
  const sums = new Float64Array(crystals)
  for (const [line, [first, second]] of pairs.entries()) {
    const value = valueOf(line)
    sums[first] += value
    sums[second] += value
  }
  return sums
}

/** Where a typical position has this many counts, a working one has none in under one scan of a billion. */
const TELLING_COUNTS = 100

/** The lines that end in a gap between blocks, or in a dead detector: at a position that counted nothing in any ring. */
export function gapLines(scanner: Scanner, counts: Float64Array, gapEvery?: number): number[] {
  if (!resolvesCrystals(scanner)) return []
  const pairs = crystalPairs(scanner)
  const fans = fanSums(scanner, pairs, (line) => Math.abs(counts[line]))
  const telling = median(fans) >= TELLING_COUNTS
  const isGap = (position: number) =>
    fans[position] === 0 && (telling || (gapEvery !== undefined && position % gapEvery === 0))
  return range(pairs.length).filter((line) => pairs[line].some(isGap))
}

/** Whether the lines that have the counts have clearly higher factors than lines in general, by their geometric means. */
export function risesWithCounts(factors: Float64Array, counts: Float64Array): boolean {
  const live = range(factors.length).filter((line) => factors[line] > 0)
  const logs = live.map((line) => Math.log(factors[line]))
  const weighted = sum(logs.map((log, at) => log * counts[live[at]])) / sum(live.map((line) => counts[line]))
  return weighted - mean(logs) > Math.log(1.2)
}
