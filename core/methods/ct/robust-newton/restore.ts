import { mean } from '../../../base/numbers'
import { blurred } from '../../../costs/operators/blur'
import { mirroredMedian } from '../../../costs/operators/median'
import { RobustFit, type CountModel } from '../../../costs/robust-fit'
import type { Steps } from '../../../data/problem'
import { during } from '../../../data/progress'
import { together, type DeviceArray } from '../../../device/array'
import type { Device } from '../../../device/device'
import { abs, exp, log, max, select, sqrt } from '../../../device/formula/value'
import { downloadVolume, uploadVolume } from '../../../device/layout'
import type { Grid } from '../../../geometry/grid'
import { crossValidatedWeight } from '../../../solvers/cross-validation'
import { Preconditioner } from '../../../solvers/preconditioner'
import { projectedNewton } from '../../../solvers/projected-newton'
import type { RobustSettings } from '../../shared/robust-settings'

/** Blurred frames of counts, stacked along z. Each is restored on its own. */
export interface Frames {
  readonly counts: Float32Array
  readonly grid: Grid
  /** The blur's FWHM, in the grid's unit. */
  readonly blur: number
  /** Of the Gaussian noise. */
  readonly variance: number
  /**
   * They are shadows. A penalty on their counts would smooth most in air, where the edges are, and least behind the
   * object, where the noise is. So it acts on their ratio to a smoothed copy.
   */
  readonly areShadows?: boolean
}

const KEEP_ALL = 1e6
/** The FWHM, in pixels, that makes the smoothed copy of a shadow. */
const REFERENCE_BLUR = 2.5

/** The weight at which the penalty matches the data for detail as fine as the blur. Users' weights are relative to it. */
export function unitWeight({ counts, grid, blur, variance, areShadows }: Frames): number {
  const typical = Math.exp(mean(counts.map((count) => Math.log(Math.max(count, 0) + variance))))
  return Math.max(blur / 2.355 / grid.voxel[0], 0.7) ** 4 * (areShadows ? typical : 1 / typical)
}

/**
 * An edge in a CT frame is hundreds of standard deviations high, and the loss would sooner reject it than pay its
 * penalty. So only readings that stand out from their neighbours' median may be rejected. Gives the frames with those
 * replaced by the median, and the threshold of each reading.
 */
function screened(device: Device, counts: DeviceArray, { grid, variance }: Frames, threshold: number) {
  return device.mapMany(
    (x) => {
      const median = mirroredMedian(x.counts, grid.size[1] > 1 ? 1 : 2)
      const isSuspect = abs(x.counts.minus(median)).above(sqrt(max(median, 0).plus(x.variance)).times(x.threshold))
      return [select(isSuspect, median, x.counts), select(isSuspect, x.threshold, KEEP_ALL)]
    },
    { counts, variance, threshold },
  )
}

/** The model, whose unknowns are multiples of `reference`, and a start: a short plain fit to the screened frames. */
async function* prepare(device: Device, frames: Frames, weight: number, settings: RobustSettings) {
  const { blur, variance, areShadows } = frames
  const grid: Grid = { ...frames.grid, size: [frames.grid.size[0], frames.grid.size[1], 1] }
  const counts = uploadVolume(device, frames.grid, frames.counts)
  const [screenedCounts, threshold] = screened(device, counts, frames, settings.threshold)
  using cleaned = screenedCounts
  using logs = device.map((x) => (areShadows ? log(max(x.cleaned, 1)) : 0), { cleaned })
  const reference = blurred(device, { ...grid, voxel: [1, 1, 1] }, logs, REFERENCE_BLUR)
  device.update(reference, (x) => exp(x.reference), { reference })
  const start = device.map((x) => max(x.cleaned, 0).over(x.reference), { cleaned, reference })

  const scaled = (values: DeviceArray, factor: DeviceArray) =>
    device.update(values, (x) => x.values.times(x.factor), { values, factor })
  const spread = (values: DeviceArray, width = blur) => blurred(device, grid, values, width)
  const model: CountModel = {
    ...{ counts, variance, threshold, grid },
    forward(image) {
      using sharp = scaled(device.copy(image), reference)
      return spread(sharp)
    },
    back: (readings) => scaled(spread(readings), reference),
    // The square of a Gaussian is a narrower Gaussian.
    backSquared: (weights) => scaled(scaled(spread(weights, blur * Math.SQRT1_2), reference), reference),
  }
  const convolution = { ...model, forward: spread, back: spread }
  const preconditioner = settings.precondition ? new Preconditioner(device, convolution, counts.shape) : undefined
  const plain = new RobustFit(device, { ...model, counts: cleaned, threshold: KEEP_ALL }, weight)
  yield* during(0, 0.2, projectedNewton(plain, start, { iterations: 3, preconditioner }), { keepCost: false })
  const held = together([counts, threshold, reference, start])
  return {
    model,
    start,
    preconditioner,
    toCounts: () => scaled(start, reference),
    [Symbol.dispose]: held[Symbol.dispose],
  }
}

/** The cross-validated weight, searched between two absolute ones. */
export async function* weightForFrames(
  device: Device,
  frames: Frames,
  between: readonly [number, number],
  settings: RobustSettings,
): Steps<number> {
  using ready = yield* prepare(device, frames, Math.sqrt(between[0] * between[1]), settings)
  const search = { between, trials: 7, iterations: 4, innerSteps: 20, preconditioner: ready.preconditioner }
  return yield* during(0.2, 1, crossValidatedWeight(device, ready.model, ready.start, search))
}

/** The frames without their blur, noise and outliers, and how many of those there were. */
export async function* restoreFrames(device: Device, frames: Frames, weight: number, settings: RobustSettings) {
  using ready = yield* prepare(device, frames, weight, settings)
  const fit = new RobustFit(device, ready.model, weight)
  const options = { iterations: settings.iterations, preconditioner: ready.preconditioner }
  yield* during(0.2, 1, projectedNewton(fit, ready.start, options))
  return { rejected: await fit.rejected(ready.start), values: await downloadVolume(ready.toCounts()) }
}
