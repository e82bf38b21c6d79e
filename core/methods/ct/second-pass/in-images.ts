import { range, median, sum, spread, rounded } from '../../../base/numbers'
import type { Steps } from '../../../data/problem'
import { planChunks } from '../../../device/chunks'
import type { Grid } from '../../../geometry/grid'
import type { ImageProblem, SliceCorrector } from '../../shared/method'
import { coarseSlices, type CoarseSlices } from './coarse-slices'
import { wholeness } from './cut-off'
import { HardeningTerm } from './hardening-term'
import { estimateShare, cautiousShare, type Estimate } from './share-left'

/** Slices on which the hardening is measured, and slices that are projected together. */
const [SAMPLE, BATCH] = [16, 16]
/** A smaller share moves no tissue by as much as 1 HU. */
const NEGLIGIBLE = 0.12

const SENTENCES = {
  cutOff:
    'The body runs out of the picture, so the beam’s paths through it are unknown, and the images were left as they are. Correct a series with a full field of view.',
  unknown:
    'There is nothing to correct that can be measured: the images show too little hardening by bone, and were left as they are.',
  none: 'There is nothing to correct: the scanner has already removed the hardening, and the images were left as they are.',
}

const isSurelyNone = ({ share, error }: Estimate): boolean => Math.max(share, 0) + 2 * error < 0.6

const slicesIn = (values: Float32Array, { size: [nx, ny] }: Grid): Float32Array[] =>
  range(values.length / (nx * ny)).map((index) => values.subarray(index * nx * ny, (index + 1) * nx * ny))

/** Millimetres of water: the mean chord, weighted by its length, of a round body with the slices' usual mass. */
const typicalPath = (slices: readonly Float32Array[], { voxel }: Grid): number =>
  0.96 * Math.sqrt(median(slices.map(sum)) * voxel[0] * voxel[1])

/** Adds `share` of the term to slices, but fades it out where the body is cut off. */
function termAdder(
  coarse: CoarseSlices,
  term: HardeningTerm,
  share: number,
  { warn }: ImageProblem,
): SliceCorrector['correct'] {
  const { grid } = coarse
  const area = grid.size[0] * grid.size[1]
  let last: { key: string; values: Float32Array } | undefined

  async function termOf(indices: readonly number[]): Promise<Float32Array> {
    const values = new Float32Array(area * indices.length)
    for (const { first, count } of planChunks(indices.length, BATCH)) {
      const slices = coarse.slices(indices.slice(first, first + count))
      const weights = slicesIn(slices, grid).map((slice) => wholeness(slice, grid.size))
      if (weights.includes(0)) warn('Slices in which the body runs out of the picture were left as they are.')
      if (sum(weights) === 0) continue
      values.set(await term.of(slices), first * area)
      weights.forEach((weight, index) => {
        for (let at = (first + index) * area, end = at + area; at < end; at++) values[at] *= share * weight
      })
    }
    return values
  }
  return async (hu, first, count) => {
    const indices = coarse.under(first, count)
    if (last?.key !== indices.join()) last = { key: indices.join(), values: await termOf(indices) }
    coarse.addTo(hu, first, last.values)
  }
}

/**
 * The second pass on a scanner's images: x + a T, where T is what the second pass would add to x, and a is the share
 * of it that the scanner has left. The images are never reconstructed again, so they keep their grain and sharpness.
 */
export async function* measuredHardening(problem: ImageProblem, given?: number): Steps<SliceCorrector> {
  const { device, series, beam, warn, record } = problem
  const coarse = coarseSlices(series)
  const { grid } = coarse
  function leftAlone(summary: string, findings: object = {}): SliceCorrector {
    warn(summary)
    record('hardening', { summary, share: 0, ...findings })
    return { slicesAtOnce: series.grid.size[2], correct: async () => undefined }
  }

  const sampled = spread(coarse.count, SAMPLE)
  const whole = sampled.filter((z) => wholeness(coarse.slices([z]), grid.size) > 0.5)
  if (whole.length === 0) return leftAlone(SENTENCES.cutOff)
  const sample = coarse.slices(whole)
  const slices = slicesIn(sample, grid)
  const term = new HardeningTerm(device, grid, beam!, typicalPath(slices, grid))
  yield { done: 1, total: 4 }

  let [share, findings] = [given ?? 0, {}]
  if (given === undefined) {
    const terms = slicesIn(await term.of(sample), grid)
    const pairs = slices.map((slice, index) => ({ hu: slice.map((value) => 1000 * (value - 1)), term: terms[index] }))
    const estimate = estimateShare(pairs, grid.size)
    if (!estimate) return leftAlone(SENTENCES.unknown)
    share = rounded(cautiousShare(estimate), 2)
    findings = { measured: rounded(estimate.share, 2), error: rounded(estimate.error, 2) }
    if (share < NEGLIGIBLE) return leftAlone(isSurelyNone(estimate) ? SENTENCES.none : SENTENCES.unknown, findings)
  }
  const how = given === undefined ? 'was measured to be left in the images' : 'was said to be left'
  const summary = `${Math.round(100 * share)}% of the hardening by bone ${how}, and was removed.`
  record('hardening', { summary, share, ...findings })
  return { slicesAtOnce: BATCH, correct: termAdder(coarse, term, share, problem) }
}
