import type { RobustFit } from '../costs/robust-fit'
import { talwar } from '../costs/talwar'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { abs, max, min, select } from '../device/formula/value'
import { linearCg } from './linear-cg'
import type { Preconditioner } from './preconditioner'

export interface NewtonOptions {
  readonly iterations: number
  /** Without one, conjugate gradients run plain. */
  readonly preconditioner?: Preconditioner
  readonly innerSteps?: number
}

export interface NewtonOutcome {
  readonly image: DeviceArray
  /** The projected gradient's length, relative to the first. */
  readonly slope: number
  readonly innerSteps: number
}

const TOLERANCE = 1e-4
const INNER_TOLERANCE = 0.1
const MAX_HALVINGS = 12

/** Solves (Aᵀ weights A + weight LᵀL) x = rightSide on the voxels where `image` is positive. */
export async function solveOnFree(
  fit: RobustFit,
  { image, weights, rightSide }: Record<'image' | 'weights' | 'rightSide', DeviceArray>,
  { preconditioner, ...limits }: { preconditioner?: Preconditioner; tolerance: number; maxSteps: number },
) {
  using free = fit.device.map((x) => x.image.above(0), { image })
  using inverse = await preconditioner?.inverse(weights, fit.weight, free)
  const times = (direction: DeviceArray) => fit.hessianTimes(weights, direction)
  return await linearCg(fit.device, rightSide, { ...limits, times, precondition: inverse ?? free })
}

/** Gives the voxels at 0 the negative gradient, scaled to be no longer than the Newton step of the others. */
async function addActivePart(device: Device, arrays: Record<'image' | 'step' | 'downhill', DeviceArray>) {
  const [longest, steepest] = await device.reduce(
    'max',
    (x) => [abs(x.step), select(x.image.above(0), 0, abs(x.downhill))],
    arrays,
  )
  const scale = longest > 0 && steepest > longest ? longest / steepest : 1
  device.update(arrays.step, (x) => select(x.image.above(0), x.step, x.downhill.times(x.scale)), { ...arrays, scale })
}

/**
 * Projected Newton: minimises J(x) = Σ ρ((Ax - b) / √(Ax + σ²)) + λ‖Lx‖² / 2 over x ≥ 0 (12), in place. b is the counts,
 * σ² the variance of the added noise, ρ Talwar's loss (10), L the Laplacian and λ its weight.
 *
 *     (AᵀDA + λLᵀL) s = -∇J     on the voxels above 0, by conjugate gradients (17)
 *     x ← max(x + t s, 0)       for the first t of 1, 1/2, 1/4, … that lowers J
 *
 * D is the loss's curvature at each reading, 0 for a rejected one (18). On voxels at 0, s is a multiple of -∇J.
 *
 * Kubínová and Nagy, "Robust regression for mixed Poisson-Gaussian model", Algorithms 1 and 2.
 */
export async function* projectedNewton(
  fit: RobustFit,
  image: DeviceArray,
  { iterations, preconditioner, innerSteps: maxInnerSteps = 100 }: NewtonOptions,
): Steps<NewtonOutcome> {
  const { device } = fit
  using mean = fit.mean(image)
  let cost = await fit.value(image, mean)
  let firstSlope = 0
  let slope = 0
  let innerSteps = 0

  async function backtrack(step: DeviceArray): Promise<boolean> {
    for (let halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
      using next = device.map((x) => max(x.image.plus(x.step.times(x.length)), 0), {
        image,
        step,
        length: 2 ** -halvings,
      })
      using nextMean = fit.mean(next)
      const value = await fit.value(next, nextMean)
      if (!(value < cost)) continue
      device.update(image, (x) => x.next, { next })
      device.update(mean, (x) => x.nextMean, { nextMean })
      cost = value
      return true
    }
    return false
  }

  for (let done = 1; done <= iterations; done++) {
    using downhill = fit.gradient(image, mean)
    slope = Math.sqrt(
      await device.sum((x) => select(x.image.above(0), x.downhill, min(x.downhill, 0)).squared(), { image, downhill }),
    )
    firstSlope ||= slope
    if (slope <= TOLERANCE * firstSlope) break
    device.update(downhill, (x) => x.downhill.negated(), { downhill })
    using weights = fit.each(talwar.curvature, mean)
    const limits = { preconditioner, tolerance: INNER_TOLERANCE, maxSteps: maxInnerSteps }
    const solved = await solveOnFree(fit, { image, weights, rightSide: downhill }, limits)
    using step = solved.solution
    innerSteps += solved.steps
    await addActivePart(device, { image, step, downhill })
    if (!(await backtrack(step)) || (yield { done, total: iterations, cost, image })) break
  }
  return { image, slope: slope / (firstSlope || 1), innerSteps }
}
