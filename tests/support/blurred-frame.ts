import { extremes, range } from '../../core/base/numbers'
import { gaussian, seededRandom } from '../../core/base/random'
import { blurred } from '../../core/costs/operators/blur'
import { mirroredMedian } from '../../core/costs/operators/median'
import { RobustFit } from '../../core/costs/robust-fit'
import { USUAL_THRESHOLD } from '../../core/costs/talwar'
import { poisson } from '../../core/data/phantoms/noise'
import type { DeviceArray } from '../../core/device/array'
import type { Device } from '../../core/device/device'
import { max } from '../../core/device/formula/value'
import type { Grid } from '../../core/geometry/grid'
import { Preconditioner } from '../../core/solvers/preconditioner'
import { projectedNewton } from '../../core/solvers/projected-newton'
import { relativeGap } from './arrays'
import { withCosts } from './costs-of'

const FWHM = 2.355

/**
 * The robust paper's trial on ellipses: a peak of 255, a Gaussian blur of 4 by 2 pixels, electronic noise of 5, and a
 * share of pixels raised by up to the largest reading.
 */
export async function blurredFrame(device: Device, outliers: number, edge = 64) {
  const grid: Grid = { size: [edge, edge, 1], voxel: [1, 1, 1], centre: [0, 0, 0] }
  const blur = (image: DeviceArray, width = FWHM) =>
    blurred(device, { ...grid, voxel: [1 / 4, 1 / 2, 1] }, image, width)
  const truth = Float32Array.from(range(edge * edge), (at) => {
    const [x, y] = [at % edge, Math.floor(at / edge)].map((index) => (2 * index + 1) / edge - 1)
    const within = (cx: number, cy: number, a: number, b: number) => Math.hypot((x - cx) / a, (y - cy) / b) < 1
    return within(0.25, -0.2, 0.2, 0.12) ? 255 : within(-0.3, 0.15, 0.15, 0.3) ? 30 : within(0, 0, 0.75, 0.62) ? 120 : 0
  })
  const upload = (values: Float32Array) => device.zeros([edge, edge, 1]).write(values)
  const means = await blur(upload(truth)).read()
  const [noise, faults, peak] = [seededRandom(1), seededRandom(2), extremes(means)[1]]
  const counts = upload(
    means.map(
      (mean) => poisson(noise, Math.max(mean, 0)) + 5 * gaussian(noise) + (faults() < outliers ? peak * faults() : 0),
    ),
  )
  const backSquared = (weights: DeviceArray) => blur(weights, FWHM * Math.SQRT1_2)
  return {
    model: { forward: blur, back: blur, backSquared, counts, variance: 25, threshold: USUAL_THRESHOLD, grid },
    start: () => device.map((x) => max(mirroredMedian(x.counts, 1), 0), { counts }),
    relativeError: async (image: DeviceArray) => relativeGap(await image.read(), truth),
  }
}

export async function restoredFrame(
  device: Device,
  outliers: number,
  { threshold = USUAL_THRESHOLD, precondition = true, weight = 1e-3 } = {},
) {
  const frame = await blurredFrame(device, outliers)
  const model = { ...frame.model, threshold }
  const fit = new RobustFit(device, model, weight)
  const preconditioner = precondition ? new Preconditioner(device, model, model.counts.shape) : undefined
  const { costs, outcome } = await withCosts(projectedNewton(fit, frame.start(), { iterations: 40, preconditioner }))
  const rejected = (await fit.rejected(outcome.image)) / model.counts.length
  return { costs, ...outcome, rejected, error: await frame.relativeError(outcome.image) }
}
