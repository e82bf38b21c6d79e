import { sum } from '../../../base/numbers'
import { resolveSettings } from '../../../base/settings'
import { withReplaced } from '../../../corrections/correction'
import type { Problem, Steps } from '../../../data/problem'
import { unwatched, during } from '../../../data/progress'
import { sampledViews } from '../../../data/scan/sample'
import type { Scan } from '../../../data/scan/scan'
import { DeviceArray } from '../../../device/array'
import type { Grid } from '../../../geometry/grid'
import { filteredBackProjection } from '../../../solvers/analytic/filtered-back-projection'
import { inRegion } from '../../../solvers/region'
import { startFilter } from '../../../solvers/start-image'
import { oscTvMethod } from '../osc-tv'
import { unevenness } from './evenness'
import { flatteningCurve, straightened } from './first-curve'
import { HardeningCurve } from './hardening-curve'

/** Voxels across the slices that the curve is found in. Coarse ones would let a blurred edge pass for cupping. */
const MAX_ACROSS = 512

/** The curve that makes the region's middle slices even across all of the object, or none if it makes them less so. */
async function* curveAround(problem: Problem, straight: HardeningCurve): Steps<HardeningCurve> {
  const { grid: region, overview } = problem
  const { radius } = overview!
  const voxel = Math.max(region.voxel[0], (2 * radius) / MAX_ACROSS)
  const width = Math.ceil((2 * radius) / voxel)
  const size = [width, width, Math.min(region.size[2], 2)] as const
  const grid: Grid = { size, voxel: [voxel, voxel, region.voxel[2]], centre: [0, 0, region.centre[2]] }
  const slices: Problem = { ...problem, grid, radius, overview: undefined }
  const curve = yield* during(0, 0.6, flatteningCurve(slices, straight))
  const imageBy = (one: HardeningCurve) =>
    filteredBackProjection(slices, straightened(slices.scan.channels[0], one), startFilter(slices))
  using plain = yield* during(0.6, 0.8, imageBy(straight))
  using flattened = yield* during(0.8, 1, imageBy(curve))
  const [before, after] = await unevenness(slices, [plain, flattened])
  if (after < before) return curve
  problem.warn('No hardening curve makes this object more even, so none was applied. It may not be of one material.')
  return straight
}

/** The factor that keeps the scan's mean attenuation. */
async function matchingScale({ channels: [channel] }: Scan, curve: HardeningCurve): Promise<number> {
  const pathFor = curve.inverse()
  let [measured, modelled] = [0, 0]
  for (const view of sampledViews(channel)) {
    const values = await channel.lineIntegrals(view)
    measured += sum(values) - values.length * curve.air
    modelled += sum(values.map(pathFor))
  }
  return measured > 0 && modelled > 0 ? measured / modelled : 1
}

interface RegionOptions {
  readonly known?: HardeningCurve
  readonly straight: HardeningCurve
  readonly strength: number
}

/**
 * A small region of a large object. One curve holds for all of the object, so it is found in two whole slices and
 * then held. The data are straightened by it, and the region is fitted to them as to those of one energy.
 */
export async function* smallRegion(problem: Problem, { known, straight, strength }: RegionOptions): Steps<DeviceArray> {
  const overview = problem.overview!
  const curve = known ?? (yield* during(0, 0.2, unwatched(curveAround(problem, straight))))
  const [pathFor, scale] = [curve.inverse(), known ? 1 : await matchingScale(overview.scan, curve)]
  function straighten(values: Float32Array): void {
    for (let at = 0; at < values.length; at++) values[at] = scale * pathFor(values[at])
  }
  const linear = (scan: Scan): Scan => ({ ...scan, channels: [withReplaced(scan.channels[0], straighten)] })
  const straightened = {
    ...problem,
    scan: linear(problem.scan),
    overview: { ...overview, scan: linear(overview.scan) },
  }
  const settings = resolveSettings(oscTvMethod.settings, { strength })
  const [{ values }] = yield* during(
    0.2,
    1,
    inRegion({ ...straightened, chose() {} }, (region) => oscTvMethod.run(region, settings)),
  )
  return values
}
