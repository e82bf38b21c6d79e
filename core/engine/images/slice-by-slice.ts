import { checkUnits } from '../../corrections/units'
import type { Recipe } from '../../data/job'
import { during } from '../../data/progress'
import { NOMINAL_KEV, type ImageSeries } from '../../data/scan/image-series'
import { planChunks } from '../../device/chunks'
import type { Method } from '../../methods/shared/method'
import { attenuation } from '../../physics/attenuation'
import type { Beam } from '../../physics/beam'
import { effectiveEnergy } from '../../physics/beam-spectrum'
import type { Job, Running, Outcome } from '../job-frame'
import { watch, timeLeft } from '../watch'

/** The share of a job that a method may take to look at the series first. */
const PREPARATION = 0.15

/** Runs a method that corrects a scanner's images as they are, a few slices at a time. */
export async function* sliceBySlice(
  series: ImageSeries,
  { units }: Recipe,
  method: Method,
  beam: Beam | undefined,
  { device, given, notes, started }: Job,
): Running<Outcome> {
  checkUnits(units, true)
  const { grid, axes, quantity } = series
  const [width, height, depth] = grid.size
  const area = width * height
  const preparation = method.forImages!({ ...notes, device, series, beam }, given)
  const corrector =
    'correct' in preparation
      ? preparation
      : yield* watch(device, grid, during(0, PREPARATION, preparation, { keepImage: false }), [])
  const values = series.values.slice()
  for (const { first, count } of planChunks(depth, corrector.slicesAtOnce)) {
    const run = values.subarray(first * area, (first + count) * area)
    await corrector.correct(run, first, count)
    const done = PREPARATION + ((1 - PREPARATION) * (first + count)) / depth
    const slice = async () => ({
      width,
      height,
      pixelSize: [grid.voxel[0], grid.voxel[1]] as const,
      values: run.slice(-area),
    })
    yield { done, total: 1, cost: [], secondsLeft: timeLeft(started, done, 1), slice }
  }
  corrector.finish?.()

  const waterMu = attenuation('water', series.keV ?? (beam ? effectiveEnergy(beam) : NOMINAL_KEV))
  if (units === 'mu') values.forEach((hu, at) => (values[at] = waterMu * (1 + hu / 1000)))
  return {
    maps: [{ name: 'image', quantity, unit: units === 'mu' ? '1/mm' : 'HU', grid, axes, values }],
    origin: series.origin,
    madeFrom: 'Made from images, not raw data,',
    report: { input: series.name, beams: beam && [beam], waterMu },
  }
}
