import { planesOnto, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount, ringPairs, type Scanner } from '../../geometry/pet/scanner'

/** How far neighbouring planes' counts are from the ratio of their weights. */
function misfit(counts: Float32Array, weights: Float32Array): number {
  const totals = new Float64Array(weights.length)
  for (let at = 0; at < counts.length;)
    for (let plane = 0; plane < totals.length; plane++) totals[plane] += counts[at++] || 0
  let apart = 0
  for (let plane = 1; plane < totals.length; plane++) {
    const both = weights[plane - 1] + weights[plane]
    if (both > 0) apart += Math.abs(totals[plane] * weights[plane - 1] - totals[plane - 1] * weights[plane]) / both
  }
  return apart
}

/**
 * With no normalisation, a plane is as efficient as the number of things that were summed into it. Rings that are gaps
 * count for nothing, where the counts bear that out.
 */
export function planeEfficiency(prompts: Sinogram, scanner: Scanner, counts: Float32Array): Float32Array | undefined {
  const own = prompts.scanner
  const raw = prompts.acquisition.applied?.includes('normalisation') ? undefined : prompts.raw
  if (!raw && own === scanner) return undefined
  const pairs = ringPairs(own)
  function weights(gapEvery = Infinity): Float32Array {
    const planes = new Float32Array(planeCount(scanner))
    const isLive = (rings: number[]) => rings.every((ring) => (ring + 1) % gapEvery !== 0)
    for (const [index, plane] of own.segments.flatMap((segment) => [...planesOnto(segment, scanner)]).entries())
      planes[plane] += raw ? pairs[index].filter(isLive).length : 1
    return planes
  }
  const [whole, gapped] = [weights(), raw?.gapRingEvery && weights(raw.gapRingEvery)]
  const planes = gapped && misfit(counts, gapped) < misfit(counts, whole) ? gapped : whole
  const efficiency = new Float32Array(binCount(scanner))
  for (let at = 0; at < efficiency.length; at += planes.length) efficiency.set(planes, at)
  return efficiency
}
