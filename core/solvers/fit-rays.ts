import { ImagePrior } from '../costs/image-prior'
import { PenalisedFit, type DataTerm } from '../costs/penalised-fit'
import type { RayCost, RaySubset } from '../costs/ray-cost'
import type { Penalty } from '../costs/roughness'
import { backProjectAll } from '../costs/subsets'
import type { Problem, Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Input, Traced } from '../device/bind'
import { volumeShape, type Device } from '../device/device'
import { OPTIMIZERS, type OptimizerName } from './gradient'
import { minimise, type MinimiseOptions } from './gradient/minimise'
import { osSqs } from './os-sqs'

export type SubsetOptimizer = 'subsets' | 'subsets-momentum'

export const usesSubsets = (optimizer: string): optimizer is SubsetOptimizer =>
  optimizer === 'subsets' || optimizer === 'subsets-momentum'

export interface FitOptions extends Pick<MinimiseOptions, 'iterations' | 'lineSteps' | 'tolerance'> {
  /** By default ordered subsets. Any other takes all the views as one subset. */
  readonly optimizer?: OptimizerName | SubsetOptimizer
  readonly penalty?: Penalty
  /** Set it to allow negative values. */
  readonly unbounded?: boolean
  /** With ordered subsets: it may change the image after each pass, in place. */
  afterPass?(image: DeviceArray): Promise<void>
}

/** Minimises data(x) + β R(x) by a general optimiser, taking over `start`. `bound` bounds the data's curvature. */
export async function* fitSmoothly<Rays extends Input>(
  device: Device,
  start: DeviceArray,
  { data, bound }: { data: DataTerm<Rays>; bound: DeviceArray },
  { optimizer, penalty, unbounded, ...options }: FitOptions & { optimizer: OptimizerName },
): Steps<DeviceArray> {
  const prior = new ImagePrior(device, bound, penalty, unbounded)
  using scales = prior.scales()
  const [image] = yield* minimise(device, new PenalisedFit(device, data, prior), [start], {
    ...options,
    optimizer: OPTIMIZERS[optimizer],
    scales: [scales],
  })
  return prior.allowed(image)
}

export const dataTermOf = <Rays extends Input>(
  cost: RayCost<Rays>,
  { projector, rays }: RaySubset<Rays>,
): DataTerm<Rays> => ({
  rays,
  plan: projector.plan,
  project: (image) => [projector.forward(image)],
  back: ([slopes]) => projector.back(slopes),
  terms: ([line], measured) => cost.at(line, measured),
})

/** A separable bound on the data's usual curvature. It sums all subsets: one's own is 0 wherever none of its rays passes. */
export function curvatureBound<Rays extends Input>(
  problem: Problem,
  cost: RayCost<Rays>,
  subsets: readonly RaySubset<Rays>[],
): DeviceArray {
  const { device, grid } = problem
  using ones = device.filled(volumeShape(grid), 1)
  return backProjectAll(problem, subsets, ({ projector, rays }) => {
    const lengths = projector.forward(ones)
    const inputs = { lengths, rays: rays as Input }
    return device.update(lengths, (x) => x.lengths.times(cost.usualCurvature(x.rays as Traced<Rays>)), inputs)
  })
}

/**
 * Minimises Σ_i h_i([Ax]_i) + β R(x), taking over `start`, by `osSqs` or a general optimiser. h is a ray's `cost`.
 * Both scale the gradient Aᵀh′(Ax) by the data's curvature Aᵀ(c A1) plus the penalty's, with c the usual h″.
 *
 * With `continuedPoisson`, `unbounded`, steepest descent and one line step this is Srivastava and Fessler's monotone
 * method for their cost (10): each step goes to the foot of the surrogate (12, 13), whose curvatures are (14).
 */
export async function* fitRays<Rays extends Input>(
  problem: Problem,
  start: DeviceArray,
  { cost, subsets }: { cost: RayCost<Rays>; subsets: readonly RaySubset<Rays>[] },
  { optimizer = 'subsets', ...options }: FitOptions,
): Steps<DeviceArray> {
  const { device } = problem
  using bound = curvatureBound(problem, cost, subsets)
  if (!usesSubsets(optimizer)) {
    if (subsets.length > 1) throw new Error(`${optimizer} takes all the views as one subset`)
    return yield* fitSmoothly(device, start, { data: dataTermOf(cost, subsets[0]), bound }, { ...options, optimizer })
  }
  return yield* osSqs(device, start, {
    ...options,
    subsets,
    momentum: optimizer === 'subsets-momentum',
    slope({ projector, rays }, image, costs) {
      using line = projector.forward(image)
      device.updateMany(
        [line],
        (x) => {
          const { slope, value } = cost.at(x.line, x.rays as Traced<Rays>)
          return [slope, value]
        },
        { line, rays: rays as Input },
        costs,
      )
      const gradient = projector.back(line)
      return { gradient, curvature: bound, [Symbol.dispose]: () => gradient[Symbol.dispose]() }
    },
  })
}
