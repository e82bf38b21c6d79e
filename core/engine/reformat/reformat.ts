import { InputError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import { defined } from '../../base/records'
import type { Settings } from '../../base/settings'
import type { JobProgress } from '../../data/job'
import type { Result, ResultMap } from '../../data/result/result'
import { pitchAlong } from '../../data/review/planes'
import { depthOf, placementOf, reformatTitle, type Reformat } from '../../data/review/reformat'
import { decayCorrectionOf } from '../../formats/dicom-in/suv/decay'
import { derivedResult } from './derived-result'
import { thickSlices } from './thick-slices'

const COMBINED = { mean: 'mean', mip: 'maximum', minip: 'minimum' }

function warningsOn({ maps: [map], origin }: Result, wanted: Reformat): string[] {
  const own = pitchAlong(map, depthOf(wanted))
  const timed = map.unit === 'Bq/ml' && decayCorrectionOf(origin?.attributes ?? {}) === 'NONE'
  return [
    wanted.thickness < 0.99 * own &&
      `The source is ${rounded(own, 3)} mm thick in this direction, so slices of ${rounded(wanted.thickness)} mm show no finer detail than that.`,
    timed &&
      'The activity is not corrected for decay, and these slices may mix times. For SUV, reformat the SUV images instead.',
  ].filter((sentence) => sentence !== false)
}

/** Every map of a result as thick slices in another plane. */
export async function* reformat(source: Result, wanted: Reformat): AsyncGenerator<JobProgress, Result> {
  const started = performance.now()
  const { thickness, interval = thickness, mode = 'mean' } = wanted
  if (source.maps[0].grid.size.includes(1)) {
    throw new InputError('A reformat needs a stack of slices, and this is a single one.')
  }
  const placement = placementOf(source.maps[0], wanted)
  const slab = { thickness, mode }
  const total = source.maps.length * placement.grid.size[2]
  const maps: ResultMap[] = []
  let done = 0
  for (const map of source.maps) {
    const slices = thickSlices(map, placement, slab, map.unit === 'HU' ? -1000 : 0)
    let step = slices.next()
    for (; !step.done; step = slices.next()) yield { done: ++done, total, cost: [] }
    // The extremes of two maps lie in different places, so their sum is no image at any energy.
    const energyWeights = mode === 'mean' ? map.energyWeights : undefined
    const asSuv = map.asSuv?.factors.length === 1 ? map.asSuv : undefined
    // A mean of maxima is still a projection.
    const made = { thickness, mode: mode === 'mean' ? (map.slab?.mode ?? mode) : mode }
    maps.push({ ...map, ...placement, values: step.value, slab: made, energyWeights, asSuv })
  }
  return derivedResult(source, maps, {
    method: 'reformat',
    settings: defined({ ...wanted, interval, mode }) as Settings,
    sentence: `${reformatTitle(wanted)} reformat: the ${COMBINED[mode]} through each slice, every ${rounded(interval)} mm.`,
    warnings: warningsOn(source, wanted),
    started,
  })
}
