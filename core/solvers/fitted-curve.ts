import { clamp, spread, sum } from '../base/numbers'
import { steepened, type CalibrationCurve } from '../costs/calibration-curve'
import { denseBodyIn } from '../costs/dense-body'
import { blurred } from '../costs/operators/blur'
import { polychromaticRays, type RayModel } from '../costs/polychromatic-rays'
import type { SpectralModel } from '../costs/spectral-model'
import { orderedSubsets } from '../costs/subsets'
import { evenAngles } from '../data/phantoms/simulate'
import type { Problem } from '../data/problem'
import { finished } from '../data/progress'
import { DeviceArray, together } from '../device/array'
import { constant, max } from '../device/formula/value'
import { downloadVolume, uploadVolume } from '../device/layout'
import { averagedOnto } from '../geometry/average-onto'
import { isLimitedArc } from '../geometry/coverage'
import type { Geometry } from '../geometry/geometry'
import { PATIENT_AXES, type Grid } from '../geometry/grid'
import { perAxis } from '../geometry/vector'
import { filteredBackProjection } from './analytic/filtered-back-projection'
import { unhardened } from './second-pass'
import { startFilter } from './start-image'

// A solution of iodine has the value of bone or titanium, but hardens the beam more. Consistency cannot show that,
// since any round object fits its own data. Evenness can: a thick body that is left cupped, and that a steeper curve
// makes flat, is taken to be of such a material. It is tried on one slice, whose scan is simulated from the start image.

export interface UsualPhysics {
  readonly spectral: SpectralModel
  /** Its flat effect is water's. */
  readonly curve: CalibrationCurve
  /** At the curve's reference energy. */
  readonly water: number
}

/** In units of water. Less dense matter hardly hardens. */
const DENSE = 1.5
const SLICES_TRIED = 9
const VIEWS = 160
/** The trial's voxels across a slice. */
const WIDEST = 384
/** Second passes for each curve that is tried. */
const PASSES = 4
/** Less cupping than this is left alone. */
const MIN_CUPPING = 0.01
/** A uniform body's values spread by a third of its cupping. One that spreads by more than this is not worth a trial. */
const MAX_SPREAD = 0.6
/** The cupping at which the search ends. */
const FLAT = 0.002
/** The first steepening that is tried, and the most that any material could need. */
const EXTRA = { first: 0.15, most: 0.7 }
/** A body counts as made flat if no more than this share of its unevenness is left. Real bone keeps its own. */
const MAX_LEFT = 0.25

/** The slice with the most dense matter, and a scanner with the same columns that takes it alone. */
async function densestSlice(problem: Problem, image: DeviceArray, dense: number) {
  const { scan, grid } = problem
  const slices = await Promise.all(spread(grid.size[2], SLICES_TRIED).map((z) => downloadVolume(image, z, 1)))
  const loads = slices.map((slice) => sum(slice.map((value) => Math.max(value - dense, 0))))
  const own: Grid = { ...grid, size: [grid.size[0], grid.size[1], 1], centre: [grid.centre[0], grid.centre[1], 0] }
  const coarser = Math.max(grid.size[0] / WIDEST, grid.size[1] / WIDEST, 1)
  const size = perAxis((axis) => Math.ceil(own.size[axis] / coarser))
  const trialGrid = { ...own, size, voxel: perAxis((axis) => (own.voxel[axis] * own.size[axis]) / size[axis]) }
  const { values } = averagedOnto(
    { grid: own, axes: PATIENT_AXES, values: slices[loads.indexOf(Math.max(...loads))] },
    { grid: trialGrid, axes: PATIENT_AXES },
  )
  const geometry: Geometry = {
    ...scan.geometry,
    type: scan.geometry.type === 'parallel' ? 'parallel' : 'fan',
    centre: [scan.geometry.centre[0], 0],
    ...{ rows: 1, startZ: 0, feedPerView: 0, shifts: undefined },
  }
  return { values, trial: { ...problem, grid: trialGrid, scan: { ...scan, geometry } } }
}

/** Gives, for any curve, the slice that would have the water-corrected image `values`.  */
function unhardening(trial: Problem, values: Float32Array, { spectral, curve }: UsualPhysics) {
  const { device, grid } = trial
  const angles = evenAngles(VIEWS)
  const [{ projector, views }] = orderedSubsets(trial, angles, 1)
  const start = uploadVolume(device, grid, values)
  const first = projector.forward(start)
  using asWater = polychromaticRays(device, spectral, { ...curve, steepPart: () => constant(0) })(start)
  const measured = asWater.integrals(projector, { views, straight: first })

  async function secondPass(image: DeviceArray, model: RayModel): Promise<void> {
    using rays = model(image)
    using straight = projector.forward(image)
    using hardened = rays.integrals(projector, { views, straight })
    // Only the change is reconstructed, so these few views serve.
    using change = device.map((x) => unhardened(x).minus(x.first), { measured, straight, hardened, first })
    const [rows, { columns }] = [await change.read(), trial.scan.geometry]
    const lineIntegrals = async (view: number) => rows.slice(view * columns, (view + 1) * columns)
    using gain = await finished(filteredBackProjection(trial, { angles, lineIntegrals }, startFilter(trial)))
    using smooth = blurred(device, grid, gain, 2 * grid.voxel[0])
    device.update(image, (x) => max(x.start.plus(x.smooth), 0), { start, smooth })
  }
  async function under(tried: CalibrationCurve): Promise<Float32Array> {
    using image = device.copy(start)
    for (let pass = 0; pass < PASSES; pass++) await secondPass(image, polychromaticRays(device, spectral, tried))
    return await downloadVolume(image)
  }
  return { under, [Symbol.dispose]: together([start, first, measured])[Symbol.dispose] }
}

/** The usual curve, or a steeper one where the water-corrected `image` calls for it. */
export async function fittedCurve(
  problem: Problem,
  image: DeviceArray,
  usual: UsualPhysics,
): Promise<CalibrationCurve> {
  const { curve, water } = usual
  if (isLimitedArc(problem.scan.channels[0].angles)) return curve
  const { values, trial } = await densestSlice(problem, image, DENSE * water)
  const body = denseBodyIn(values, trial.grid.size[0], DENSE * water)
  if (!body || body.cupping(values) < MIN_CUPPING) return curve
  if (body.unevenness(values) > (MAX_SPREAD * body.cupping(values)) ** 2) return curve

  using slices = unhardening(trial, values, usual)
  const before = await slices.under(curve)
  const steeper = (extra: number) => steepened(curve, water, body.level(before), extra)
  let last = { extra: 0, cupping: body.cupping(before) }
  if (last.cupping < MIN_CUPPING) return curve
  let [extra, after] = [EXTRA.first, before]
  // The secant method.
  for (let round = 0; round < 3; round++) {
    after = await slices.under(steeper(extra))
    const cupping = body.cupping(after)
    if (Math.abs(cupping) < FLAT || !((cupping - last.cupping) / (extra - last.extra) < 0)) break
    const next = clamp(extra - (cupping * (extra - last.extra)) / (cupping - last.cupping), 0, EXTRA.most)
    ;[last, extra] = [{ extra, cupping }, next]
  }
  if (!(body.unevenness(after) < MAX_LEFT * body.unevenness(before))) return curve
  problem.warn(
    'A dense part hardens the beam more than bone or metal of its value would, as iodine does. The correction was fitted so that it reads evenly. If it is not uniform, name the expected materials.',
  )
  return steeper(extra)
}
