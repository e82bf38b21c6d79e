import { range } from '../../base/numbers'
import type { Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import type { Scan } from '../../data/scan/scan'
import { DeviceArray } from '../../device/array'
import { planChunks } from '../../device/chunks'
import { uploadViews, downloadViews } from '../../device/layout'
import { checkBudgetFor } from '../../device/paging/memory-budget'
import { posesOf } from '../../geometry/geometry'
import { planProjection } from '../../geometry/projection-plan'
import type { Beam } from '../../physics/beam'
import { coarseCopy, coarseImage, withCoarseAdded, type CoarseCopy } from '../coarse-copy'
import type { Log } from '../correction'
import { HardeningModel } from './hardening-model'

/** Voxels across the object. What bone adds is smooth, so half of a clinical image's resolution serves. */
const ACROSS = 256
/** The second finds the bone in an image that the first has corrected. */
const PASSES = 2
/** Pixels projected at a time. */
const BATCH_PIXELS = 2 ** 22

export interface WaterCorrected {
  /** The beam as it was before that correction. */
  readonly beam: Beam
  /** Water's value in the corrected data, in 1/mm. */
  readonly waterMu: number
  /** Millimetres of water along a typical ray. */
  readonly typicalPath: number
}

async function shortfallOf(copy: CoarseCopy, model: HardeningModel, steep: DeviceArray, waterMu: number) {
  const { device, scan, grid, radius } = copy.problem
  const { geometry } = scan
  const poses = posesOf(geometry, scan.channels[0].angles)
  const views: Float32Array[] = []
  for (const { first, count } of planChunks(poses.length, BATCH_PIXELS / (geometry.rows * geometry.columns))) {
    const projector = device.projector(planProjection(geometry, poses.slice(first, first + count), grid, radius))
    using steepPaths = projector.forward(steep)
    using paths = await uploadViews(device, geometry, range(count), (index) => copy.views[first + index])
    using shortfall = model.shortfall(paths, steepPaths, 1 / waterMu)
    views.push(...(await downloadViews(shortfall)))
  }
  return views
}

/**
 * The second pass of Joseph and Spital (1978), for a scan of one channel that is corrected for water. A coarse image
 * shows the bone, whose projection tells how much each reading p falls short of the line integral P at one energy:
 *
 *     −ln Σ w exp(−(P − S) μ_water − S μ_steep) = −ln Σ w exp(−p μ_water)
 *
 * The sums run over the spectrum w, and S is the ray's path through the part of bone that falls steeply with energy.
 * P − p is added to the data, so the image keeps the grain and the edges that it would have had.
 */
export async function* withoutBoneHardening(
  given: Omit<Problem, 'grid'>,
  corrected: WaterCorrected,
  log: Log,
): Steps<Scan> {
  const { device, scan } = given
  const copy = await coarseCopy(given, ACROSS)
  checkBudgetFor('Bone correction', device.budget, copy.problem.grid)
  using model = new HardeningModel(device, corrected.beam, copy.problem.scan.geometry, corrected.typicalPath)
  let shortfall: Float32Array[] | undefined
  for (let pass = 0; pass < PASSES; pass++) {
    using image = yield* during(pass / PASSES, (pass + 1) / PASSES, coarseImage(copy, shortfall))
    using steep = model.steepImage(image, corrected.waterMu)
    shortfall = await shortfallOf(copy, model, steep, corrected.waterMu)
  }
  const keV = Math.round(model.keV)
  log.record('boneCorrection', {
    summary: `A second pass corrected the hardening by bone, which reads as at ${keV} keV.`,
    keV,
  })
  return { ...scan, channels: [withCoarseAdded(scan, copy, shortfall!)] }
}
