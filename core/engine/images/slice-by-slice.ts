import { clamp } from '../../base/numbers'
import { checkUnits } from '../../corrections/units'
import type { Recipe, LiveSlice } from '../../data/job'
import { during } from '../../data/progress'
import { energyOfImages, type ImageSeries } from '../../data/scan/image-series'
import { planChunks, type Chunk } from '../../device/chunks'
import type { Method } from '../../methods/shared/method'
import { attenuation } from '../../physics/attenuation'
import type { Beam } from '../../physics/beam'
import type { Job, Running, Outcome } from '../job-frame'
import { sharedSlices, slicesOfPart } from '../parts/divide'
import { watch, timeLeft } from '../watch'

/** The share of a job that a method may take to look at the series first. */
const PREPARATION = 0.15

/** The run that holds a slice, and then the others by their distance, so that the finished ones always adjoin. */
function outwardsFrom(slice: number, runs: Chunk[]): Chunk[] {
  const distance = ({ first, count }: Chunk) => Math.abs(clamp(slice, first, first + count - 1) - slice)
  return runs.sort((a, b) => distance(a) - distance(b))
}

/** Runs a method that corrects a scanner's images as they are, a few slices at a time. */
export async function* sliceBySlice(
  series: ImageSeries,
  { units, part, firstSlice = series.grid.size[2] >> 1 }: Recipe,
  method: Method,
  beam: Beam | undefined,
  { device, given, notes, started }: Job,
): Running<Outcome> {
  checkUnits(units, true)
  const { grid, axes, quantity } = series
  const [width, height, depth] = grid.size
  const area = width * height
  const own = slicesOfPart(depth, part)
  const preparation = method.forImages!({ ...notes, device, series, beam }, given)
  const corrector =
    'correct' in preparation
      ? preparation
      : yield* watch(device, grid, during(0, PREPARATION, preparation, { keepImage: false }), [])
  const prepared = corrector === preparation ? 0 : PREPARATION
  if (prepared > 0) yield { done: prepared, total: 1, cost: [] }
  const values = series.values.slice()
  const span: [number, number] = [Infinity, -Infinity]
  async function slice(wanted = firstSlice): Promise<LiveSlice> {
    const index = clamp(wanted, ...span)
    const shape = { width, height, pixelSize: [grid.voxel[0], grid.voxel[1]] as const, unit: 'HU' as const }
    const finished = { index, count: depth, span: [...span] as const }
    return { ...shape, axes, finished, values: values.slice(index * area, (index + 1) * area) }
  }
  const runs = planChunks(depth, corrector.slicesAtOnce).flatMap((run) => sharedSlices(run, own) ?? [])
  for (const { first, count } of outwardsFrom(firstSlice, runs)) {
    await corrector.correct(values.subarray(first * area, (first + count) * area), first, count)
    span[0] = Math.min(span[0], first)
    span[1] = Math.max(span[1], first + count - 1)
    const done = prepared + ((1 - prepared) * (span[1] + 1 - span[0])) / own.count
    yield { done, total: 1, cost: [], secondsLeft: timeLeft(started, done, 1), slice }
  }
  corrector.finish?.()
  const { findings = [] } = corrector
  if (!part) method.conclude?.(findings, given, notes)

  const waterMu = attenuation('water', energyOfImages(series, beam))
  if (units === 'mu') values.forEach((hu, at) => (values[at] = waterMu * (1 + hu / 1000)))
  return {
    maps: [{ name: 'image', quantity, unit: units === 'mu' ? '1/mm' : 'HU', grid, axes, values }],
    origin: series.origin,
    part: part && { ...part, whole: grid, first: own.first, findings },
    madeFrom: 'Made from images, not raw data,',
    report: { input: series.name, beams: beam && [beam], waterMu },
  }
}
