import { range, sum } from '../../base/numbers'
import { planeCount, resolvesCrystals, type Scanner } from '../../geometry/pet/scanner'
import { crystalPairs, fanSums, lineSums } from './lines'

const FIT_PASSES = 12

/** With this many delayeds, a line's own sum is good to 5%. */
const PLENTY = 400

/** Randoms are the product of two crystals' singles rates. These are the likeliest rates, found from the fan sums. */
function fromSingles(scanner: Scanner, lines: Float64Array): Float64Array {
  const pairs = crystalPairs(scanner)
  const measured = fanSums(scanner, pairs, (line) => lines[line])
  let singles = measured.map(() => 1)
  const product = (line: number) => singles[pairs[line][0]] * singles[pairs[line][1]]
  for (let pass = 0; pass < FIT_PASSES; pass++) {
    const fitted = fanSums(scanner, pairs, product)
    singles = singles.map((rate, at) =>
      measured[at] > 0 && fitted[at] > 0 ? rate * Math.sqrt(measured[at] / fitted[at]) : 0,
    )
  }
  return lines.map((_, line) => product(line))
}

/** Where bins mix crystals: a factor for each view times one for each bin. */
function fromMargins({ views, bins }: Scanner, lines: Float64Array): Float64Array {
  const byView = range(views).map((view) => sum(lines.subarray(view * bins, (view + 1) * bins)))
  const byBin = range(bins).map((bin) => sum(range(views).map((view) => lines[view * bins + bin])))
  return lines.map((_, line) => byView[Math.floor(line / bins)] * byBin[line % bins])
}

/** Replaces noisy delayeds by their expectation, in place: a pattern across the plane, times each plane's total. */
export function smoothDelayeds(scanner: Scanner, delayeds: Float32Array): Float32Array {
  const planes = new Float64Array(planeCount(scanner))
  for (let at = 0; at < delayeds.length;) {
    for (let plane = 0; plane < planes.length; plane++, at++) {
      if (!(delayeds[at] >= 0 && delayeds[at] < Infinity)) delayeds[at] = 0
      planes[plane] += delayeds[at]
    }
  }
  const lines = lineSums(scanner, delayeds)
  const fit = resolvesCrystals(scanner) ? fromSingles : fromMargins
  const pattern = sum(lines) > PLENTY * lines.length ? lines : fit(scanner, lines)
  const total = sum(pattern) || 1
  for (let line = 0, at = 0; line < pattern.length; line++) {
    for (let plane = 0; plane < planes.length; plane++) delayeds[at++] = (pattern[line] / total) * planes[plane]
  }
  return delayeds
}
