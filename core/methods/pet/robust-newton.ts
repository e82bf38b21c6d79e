import { blurred } from '../../costs/operators/blur'
import type { EmissionSubset } from '../../costs/pet/problem'
import { RobustFit, type CountModel } from '../../costs/robust-fit'
import { isKept } from '../../costs/talwar'
import { during } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { constant, max, select } from '../../device/formula/value'
import { crossValidatedWeight } from '../../solvers/cross-validation'
import { osemStart } from '../../solvers/pet/osem'
import { middleImpulse, Preconditioner } from '../../solvers/preconditioner'
import { projectedNewton } from '../../solvers/projected-newton'
import { rejectionNote, robustSettings } from '../shared/robust-settings'
import { defineEmissionMethod } from './method'

/** Projections are dear, so each Newton step is solved only roughly. */
const INNER_STEPS = 6
/** In voxels. It evens out the noise and the streaks of outliers in the start. */
const START_BLUR = 3
/** Limits that close in on the user's, as multiples of it. */
const WIDER_LIMITS = [4, 2]

/** Σ A² weights has no cheap form for a projector, so each line stands in with its length, as in a separable bound. */
async function emissionModel(device: Device, { projector, counts, background, sensitivity }: EmissionSubset) {
  using ones = device.filled(projector.volumeShape, 1)
  const lengths = projector.forward(ones)
  using impulse = middleImpulse(device, projector.volumeShape)
  using middle = projector.forward(impulse)
  const scale = 1 / ((await device.dot(middle, lengths)) || 1)
  return {
    forward: (image: DeviceArray) => projector.forward(image),
    back: (bins: DeviceArray) => projector.back(bins),
    backSquared(weights: DeviceArray) {
      using spread = device.map((x) => x.weights.times(x.lengths).times(x.scale), { weights, lengths, scale })
      return projector.back(spread)
    },
    ...{ counts, background, support: sensitivity },
  }
}

/** The data's curvature at a typical active voxel, which weights are relative to; and the bins that hold noise. */
async function scales(fit: RobustFit, image: DeviceArray) {
  const { device, model } = fit
  using mean = fit.mean(image)
  using weights = fit.each((x) => constant(1).over(x.mean.plus(x.variance)), mean)
  using curvatures = model.backSquared(weights)
  using impulse = middleImpulse(device, image.shape)
  using middle = model.forward(impulse)
  const typical = (await device.dot(curvatures, image)) / (await device.sum((x) => x.image, { image }))
  // A bin with few counts varies less than the model allows, and one in a gap not at all.
  const [shares, squares] = await device.reduce(
    'sum',
    (x) => [x.mean.times(x.weights), x.mean.times(x.weights).squared()],
    { mean, weights },
  )
  return { unit: typical * (await device.dot(middle, middle)) || 1, readings: shares ** 2 / squares || 1 }
}

/** Kubínová and Nagy's robust regression, on emission counts. */
export const robustEmission = defineEmissionMethod({
  name: 'robust-newton',
  title: 'Ignore faulty bins',
  summary:
    'Leaves out bins that are plainly wrong, such as those of a hot or dead detector, and finds its own smoothing. It is slow, and needs several counts in a bin.',
  sumsTimeBins: 'a fault shows only in a bin with several counts',
  settings: {
    ...robustSettings(6),
    electronicNoise: {
      type: 'number',
      label: 'Added noise',
      help: 'The standard deviation of noise beyond that of counting. Less finds smaller faults, but reads too high where bins hold few counts.',
      unit: 'counts',
      min: 0.1,
      max: 1e6,
      default: 5,
      advanced: true,
    },
  },

  async *run(problem, settings) {
    const { device, grid } = problem
    const { threshold, iterations, strength } = settings
    using rough = yield* during(0, 0.03, osemStart(problem))
    using subsets = await problem.subsets(1)
    const variance = settings.electronicNoise ** 2
    const model: CountModel = { ...(await emissionModel(device, subsets[0])), grid, variance, threshold }
    const image = blurred(device, grid, rough, START_BLUR * grid.voxel[0])
    device.update(image, (x) => select(x.support.above(0), max(x.image, 0), 0), { image, support: model.support! })
    const { unit, readings } = await scales(new RobustFit(device, model, 0), image)
    const preconditioner = settings.precondition ? new Preconditioner(device, model, image.shape) : undefined
    const solver = { preconditioner, innerSteps: INNER_STEPS }

    // A rejected bin exerts no pull, so the limit closes in only as the image comes to explain the good ones.
    for (const [index, wider] of WIDER_LIMITS.entries()) {
      const fit = new RobustFit(device, { ...model, threshold: wider * threshold }, 0.3 * unit)
      const steps = projectedNewton(fit, image, { ...solver, iterations: 2 })
      yield* during(0.03 + 0.06 * index, 0.09 + 0.06 * index, steps, { keepCost: false })
    }
    const search = { ...solver, between: [0.01 * unit, 100 * unit], trials: 6, iterations: 2, readings } as const
    const { penaltyWeight = (yield* during(0.15, 0.8, crossValidatedWeight(device, model, image, search))) / unit } =
      settings
    problem.chose({ penaltyWeight })

    const fit = new RobustFit(device, model, strength * penaltyWeight * unit)
    yield* during(0.8, 1, projectedNewton(fit, image, { ...solver, iterations }))
    using mean = fit.mean(image)
    const [measuring, kept] = await Promise.all([
      fit.sumOver((x) => x.mean.plus(x.counts).above(0), mean),
      fit.sumOver((x) => x.mean.plus(x.counts).above(0).times(isKept(x)), mean),
    ])
    const note = rejectionNote(1 - kept / (measuring || 1))
    if (note && measuring > 0) problem.warn(note)
    return image
  },
})
