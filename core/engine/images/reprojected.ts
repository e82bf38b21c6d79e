import { allMetal } from '../../corrections/metal/records'
import { projectedScan } from '../../corrections/projected-scan'
import type { Recipe } from '../../data/job'
import type { CorrectionRecord, Result, Report, ResultMap } from '../../data/result/result'
import { energyOfImages, type ImageSeries } from '../../data/scan/image-series'
import { planChunks, type Chunk } from '../../device/chunks'
import { PATIENT_AXES, type Volume } from '../../geometry/grid'
import type { Method } from '../../methods/shared/method'
import type { Beam } from '../../physics/beam'
import { waterMuOf } from '../../physics/beam-spectrum'
import type { Job, Running, Outcome } from '../job-frame'
import { sharedSlices, slicesOfPart } from '../parts/divide'
import { reconstruct } from '../reconstruct'
import { timeLeft } from '../watch'

/** Voxels in a slab. Slices are projected on their own, so a series of any length needs the memory of one slab. */
export const SLAB_VOXELS = 2 ** 23
/** Slices shared with each neighbouring slab, for penalties that reach across slices. */
const OVERLAP = 2

function slabOf({ grid, values }: ImageSeries, first: number, count: number, waterMu: number, least: number): Volume {
  const [nx, ny] = grid.size
  const slab = values.slice(first * nx * ny, (first + count) * nx * ny)
  for (let i = 0; i < slab.length; i++) slab[i] = Math.max(waterMu * (1 + slab[i] / 1000), least)
  return { grid: { size: [nx, ny, count], voxel: grid.voxel, centre: [0, 0, 0] }, axes: PATIENT_AXES, values: slab }
}

/** A slab's record counts the slices that it shares with its neighbours too. This counts only its own. */
function ownMetal({ grid, values }: ImageSeries, { first, count }: Chunk, record: CorrectionRecord): CorrectionRecord {
  if (count === grid.size[2] || record.millilitres === 0) return record
  const area = grid.size[0] * grid.size[1]
  const { length } = values.subarray(first * area, (first + count) * area).filter((hu) => hu > Number(record.threshold))
  return { ...record, millilitres: (length * grid.voxel[0] * grid.voxel[1] * grid.voxel[2]) / 1000 }
}

/** Runs the method on each slab in turn, and joins their maps, costs and notes. */
async function* bySlab(
  series: ImageSeries,
  recipe: Recipe,
  beam: Beam,
  { device, given, notes, cost, started }: Job,
): Running<Pick<Result, 'maps'> & Pick<Report, 'geometry' | 'waterMu'>> {
  const [nx, ny, nz] = series.grid.size
  const voxels = Math.min(SLAB_VOXELS, ((recipe.memoryMiB ?? Infinity) * 2 ** 20) / 64)
  const all = planChunks(nz, voxels / (nx * ny) - 2 * OVERLAP)
  const own = slicesOfPart(nz, recipe.part)
  // The middle slab goes first, and what it chose holds for all: otherwise smoothing would change at the seams.
  const [middle] = all.splice(all.length >> 1, 1)
  // A part solves the same slabs as the whole job does, so that its values are the same.
  const slabs = [middle, ...all.filter((slab) => sharedSlices(slab, own))]
  let whole: { maps: (ResultMap & Volume)[]; report: Result['report'] } | undefined
  const metals: CorrectionRecord[] = []
  for (const [index, { first, count }] of slabs.entries()) {
    const from = Math.max(first - OVERLAP, 0)
    // Dark streaks that fall below air are part of what metal correction takes out.
    const image = slabOf(
      series,
      from,
      Math.min(first + count + OVERLAP, nz) - from,
      waterMuOf(beam),
      given.metal ? -Infinity : 0,
    )
    const { size, voxel } = image.grid
    const settings = whole?.report.settings ?? recipe.settings
    const job = reconstruct(
      await projectedScan(device, series.name, image, beam),
      { ...recipe, beams: undefined, firstSlice: undefined, part: undefined, settings, size, voxel },
      device,
    )
    let step = await job.next()
    while (!step.done) {
      const done = index + step.value.done / step.value.total
      const [total, keepable] = [slabs.length, step.value.keepable && slabs.length === 1]
      step = await job.next(yield { ...step.value, done, total, keepable, secondsLeft: timeLeft(started, done, total) })
    }
    const { maps, report } = step.value
    const { grid, axes } = series
    whole ??= { report, maps: maps.map((map) => ({ ...map, grid, axes, values: new Float32Array(nx * ny * nz) })) }
    for (const [k, map] of whole.maps.entries()) {
      map.values.set(
        maps[k].values.subarray((first - from) * nx * ny, (first - from + count) * nx * ny),
        first * nx * ny,
      )
    }
    const shared = sharedSlices({ first, count }, own)
    // Of the parts that share a slab, the first counts its cost.
    if (shared?.first === first)
      report.cost.forEach((part, iteration) => (cost[iteration] = (cost[iteration] ?? 0) + part))
    if (shared && report.corrections?.metal) metals.push(ownMetal(series, shared, report.corrections.metal))
    report.warnings.forEach(notes.warn)
  }

  const { maps, report } = whole!
  notes.chose(report.settings)
  const corrections = { ...report.corrections, ...(metals.length > 0 && { metal: allMetal(metals) }) }
  for (const [setting, record] of Object.entries(corrections)) notes.record(setting, record)
  return { maps, geometry: report.geometry, waterMu: report.waterMu }
}

/** Projects a series again, and runs a method for raw data on that. */
export async function* reprojected(
  series: ImageSeries,
  recipe: Recipe,
  method: Method,
  tube: Beam | undefined,
  job: Job,
): Running<Outcome> {
  const { given, notes } = job
  notes.warn('This result was made from the scanner’s images, not from raw data. It cannot restore what they lost.')
  if (given.linearise)
    notes.warn('The scanner has already corrected these images for water, so that was not done again.')
  if (method.polychromatic && !recipe.beams?.[0]) {
    notes.warn(
      `The spectrum is that of a typical scanner at ${series.kVp} kV, and the images are taken to be corrected for water only.`,
    )
  }
  const beam: Beam = method.polychromatic ? tube! : { spectrum: [[energyOfImages(series, tube), 1]] }
  const { maps, geometry, waterMu } = yield* bySlab(series, recipe, beam, job)
  const { part, memoryMiB } = recipe
  return {
    maps,
    origin: series.origin,
    part: part && { ...part, memoryMiB, whole: series.grid, first: slicesOfPart(series.grid.size[2], part).first },
    madeFrom: 'Made from images, not raw data: projected again and reconstructed',
    report: { input: series.name, geometry, beams: tube && [tube], waterMu },
  }
}
