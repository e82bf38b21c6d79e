import { seededRandom } from '../base/random'
import { RobustFit, type CountModel } from '../costs/robust-fit'
import { talwar } from '../costs/talwar'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { sqrt } from '../device/formula/value'
import { goldenSection } from './golden-section'
import { projectedNewton, solveOnFree, type NewtonOptions } from './projected-newton'

export interface WeightSearch extends NewtonOptions {
  readonly between: readonly [number, number]
  readonly trials: number
  /** How many readings hold noise, where some hold little or none. */
  readonly readings?: number
}

/**
 * Robust generalised cross-validation: the weight λ of `projectedNewton` that minimises
 *
 *     GCV(λ) = m ‖Wr‖² / (m - vᵀWAy)²                          (14), (15)
 *     (AᵀW²A + λLᵀL) y = AᵀWv   on the voxels above 0          (16)
 *
 * r is the residual of the solution for λ, W the weights that make ‖Wr‖² / 2 its loss, m the number of readings and v
 * random signs. The search is by golden sections of ln λ. Every trial begins from `start`, which it leaves alone.
 *
 * Kubínová and Nagy, "Robust regression for mixed Poisson-Gaussian model", section 3.2.
 */
export async function* crossValidatedWeight(
  device: Device,
  model: CountModel,
  start: DeviceArray,
  search: WeightSearch,
): Steps<number> {
  const { counts } = model
  const { between, trials, preconditioner, readings = counts.length, innerSteps = 100 } = search
  const random = seededRandom(1)
  using signs = device.zeros(counts.shape).write(new Float32Array(counts.length).map(() => (random() < 0.5 ? -1 : 1)))

  async function* score(logWeight: number): Steps<number> {
    const fit = new RobustFit(device, model, Math.exp(logWeight))
    using image = device.copy(start)
    yield* projectedNewton(fit, image, search)
    using mean = fit.mean(image)
    using weights = fit.each(talwar.weight, mean)
    // The trace of the influence matrix, from its response to random signs.
    using probe = device.map((x) => sqrt(x.weights).times(x.signs), { weights, signs })
    using rightSide = model.back(probe)
    const limits = { preconditioner, tolerance: 1e-2, maxSteps: Math.ceil(1.5 * innerSteps) }
    using response = (await solveOnFree(fit, { image, weights, rightSide }, limits)).solution
    const freedom = readings - (await device.dot(rightSide, response))
    return freedom > 0 ? (2 * readings * (await fit.sumOver(talwar.value, mean))) / freedom ** 2 : Infinity
  }
  return Math.exp(yield* goldenSection(score, [Math.log(between[0]), Math.log(between[1])], trials))
}
