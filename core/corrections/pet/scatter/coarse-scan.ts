import { clamp, degrees, extremes, range } from '../../../base/numbers'
import {
  binCount,
  binOffset,
  centralBinSize,
  fieldRadius,
  firstPlanes,
  planeCount,
  planeEnds,
  segmentsOfSpan,
  viewAngle,
  type Scanner,
} from '../../../geometry/pet/scanner'
import { lineSums } from '../lines'
import type { Measured } from '../measured'

/** Scatter is smooth, so bins of about 10 mm serve in a clinical ring. */
const BINS_IN_RADIUS = 30
const MAX_VIEWS = 32
const MAX_RINGS = 12

export interface CoarseScan {
  readonly scanner: Scanner
  readonly measured: Required<Omit<Measured, 'timedBackground'>>
}

/** A scanner of the same size with few bins, and which of its planes holds each of the scanner's own. */
function coarseScanner(fine: Scanner) {
  const binSize = Math.max(fine.radius / BINS_IN_RADIUS, centralBinSize(fine))
  const length = fine.rings * fine.ringSpacing
  const rings = clamp(Math.round(length / (2 * binSize)), 1, Math.min(fine.rings, MAX_RINGS))
  const pairs = planeEnds(fine).map((ends) =>
    ends.map((z) => clamp(Math.floor(rings * (z / length + 0.5)), 0, rings - 1)),
  )
  const most = extremes(pairs.map(([first, second]) => Math.abs(second - first)))[1]
  const views = Math.min(fine.views, MAX_VIEWS)
  const scanner: Scanner = {
    name: fine.name,
    radius: fine.radius,
    rings,
    ringSpacing: length / rings,
    crystals: 2 * views,
    views,
    viewOffset: degrees(viewAngle(fine, -0.5)) + 90 / views,
    bins: 2 * Math.max(Math.round(fieldRadius(fine) / binSize - 0.01), 1) + 1,
    binSize,
    segments: segmentsOfSpan(rings, 1, most),
  }
  const firsts = firstPlanes(scanner)
  const planeOf = Int32Array.from(pairs, ([first, second]) => firsts[second - first + most] + Math.min(first, second))
  return { scanner, planeOf }
}

function addLine(sums: Float64Array, at: number, planeOf: Int32Array, values: Float32Array, from: number): void {
  for (let plane = 0; plane < planeOf.length; plane++) sums[at + planeOf[plane]] += values[from + plane]
}

/** A scan summed into large bins. An efficiency is summed too, so that the image keeps its unit. */
export function coarseScan(fine: Scanner, measured: Measured): CoarseScan {
  const { scanner, planeOf } = coarseScanner(fine)
  const planes = planeCount(scanner)
  const binOf = range(fine.bins).map((bin) => Math.round(binOffset(fine, bin) / scanner.binSize!) + (scanner.bins >> 1))
  function summed(values: Float32Array | undefined, otherwise: number): Float32Array {
    const sums = new Float64Array(binCount(scanner))
    const source = values ?? new Float32Array(planeOf.length).fill(otherwise)
    for (const view of range(fine.views)) {
      const first = Math.floor(((view + 0.5) * scanner.views) / fine.views) * scanner.bins
      for (const [bin, onto] of binOf.entries()) {
        if (onto < 0 || onto >= scanner.bins) continue
        addLine(sums, (first + onto) * planes, planeOf, source, values ? (view * fine.bins + bin) * planeOf.length : 0)
      }
    }
    return new Float32Array(sums)
  }
  const [counts, background] = [summed(measured.counts, 0), summed(measured.background, 0)]
  const lines = { counts: lineSums(scanner, counts), background: lineSums(scanner, background) }
  return { scanner, measured: { counts, background, efficiency: summed(measured.efficiency, 1), lines, added: 0 } }
}
