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
  { preconditioner, ...limits }: { preconditioner?: Preconditioner; tolerance: number; mostSteps: number },
) {
  using free = fit.device.map((x) => x.image.above(0), { image })
  using inverse = await preconditioner?.inverse(weights, fit.weight, free)
  const times = (direction: DeviceArray) => fit.hessianTimes(weights, direction)
  return await linearCg(fit.device, rightSide, { ...limits, times, precondition: inverse ?? free })
}

/** Gives the voxels at 0 the way downhill, scaled to be no longer than the Newton step of the others. */
async function addActivePart(device: Device, arrays: Record<'image' | 'step' | 'downhill', DeviceArray>) {
  const [longest, steepest] = await device.reduce(
    'max',
    (x) => [abs(x.step), select(x.image.above(0), 0, abs(x.downhill))],
    arrays,
  )
  const scale = longest > 0 && steepest > longest ? longest / steepest : 1
  device.update(arrays.step, (x) => select(x.image.above(0), x.step, x.downhill.times(x.scale)), { ...arrays, scale })
}

/** Projected Newton steps over images that are nowhere negative. It works on `image` in place, and the cost always falls. */
export async function* projectedNewton(
  fit: RobustFit,
  image: DeviceArray,
  { iterations, preconditioner, innerSteps: mostSteps = 100 }: NewtonOptions,
): Steps<NewtonOutcome> {
  const { device } = fit
  using mean = fit.mean(image)
  let [cost, firstSlope, slope, innerSteps] = [await fit.value(image, mean), 0, 0, 0]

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
    const limits = { preconditioner, tolerance: INNER_TOLERANCE, mostSteps }
    const solved = await solveOnFree(fit, { image, weights, rightSide: downhill }, limits)
    using step = solved.solution
    innerSteps += solved.steps
    await addActivePart(device, { image, step, downhill })
    if (!(await backtrack(step)) || (yield { done, total: iterations, cost, image })) break
  }
  return { image, slope: slope / (firstSlope || 1), innerSteps }
}
