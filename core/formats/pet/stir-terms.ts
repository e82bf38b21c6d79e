import { planesOnto, type Reader, type Sinogram } from '../../data/pet/sinogram'
import { planeCount, type Scanner } from '../../geometry/pet/scanner'

// STIR's model of the counts is multiplicative x (line integral + additive).

/** Factors that have time bins hold for each of them, so it is their mean that counts. */
export const factorsIn =
  ({ read, timing }: Sinogram): Reader =>
  (onto) => {
    const [values, bins] = [read(onto), timing?.bins ?? 1]
    for (let at = 0; bins > 1 && at < values.length; at++) values[at] /= bins
    return values
  }

/** An additive term as the counts that it stands for. Where planes are summed, their mean term takes their summed factors. */
export function additiveCounts(term: Sinogram, efficiency: Reader): Sinogram {
  function weighted(values: Float32Array, onto: Scanner): Float32Array {
    const summed = new Float32Array(planeCount(onto))
    for (const segment of term.scanner.segments) for (const plane of planesOnto(segment, onto)) summed[plane]++
    const factors = efficiency(onto)
    for (let at = 0; at < values.length;) {
      for (let plane = 0; plane < summed.length; plane++, at++)
        values[at] = factors[at] > 0 ? (values[at] * factors[at]) / summed[plane] : 0
    }
    return values
  }
  const { timeBin, frames } = term
  return {
    ...term,
    read: (onto) => weighted(term.read(onto), onto),
    timeBin: timeBin && ((onto, bin) => weighted(timeBin(onto, bin), onto)),
    frames: frames?.map((frame) => additiveCounts(frame, efficiency)),
  }
}
