import type { Images, OwnedImages, TwiceSmoothCost } from '../../costs/smooth'
import type { Steps } from '../../data/problem'
import { finished } from '../../data/progress'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { stackedCgSteps } from '../linear-cg'
import { OPTIMIZERS, type OptimizerName } from '.'
import { minimise, type Optimizer } from './minimise'
import { Search, type Iterate } from './search'

export interface DescentOptions {
  readonly iterations: number
  readonly solver: 'gradient' | 'newton'
  /** A general optimiser, in place of `solver`. */
  readonly optimizer?: OptimizerName
  /** A diagonal preconditioner: one factor for each image, of any common size. */
  readonly scales: readonly number[]
  /** What to show of the images as they form. */
  preview(images: Images): DeviceArray
}

const MAX_CG_STEPS = 6

/** A few conjugate-gradient steps on H d = -gradient. It leaves on negative curvature; at once, with nothing. */
async function newtonDirection(search: Search, { point, gradient }: Iterate): Promise<OwnedImages | undefined> {
  using rightSide = search.mix([-1, gradient])
  const { solution, steps } = await finished(
    stackedCgSteps(search.device, rightSide, {
      times: (direction) => point.curve(direction, false),
      precondition(residual) {
        using negated = search.mix([-1, residual])
        return search.downhill(negated)
      },
      maxSteps: MAX_CG_STEPS,
    }),
  )
  if (steps > 0) return solution
  solution[Symbol.dispose]()
  return undefined
}

/** A gradient step first tries twice the length of the last. */
const backtracking =
  (solver: DescentOptions['solver']): Optimizer =>
  (search) => {
    let lastLength: number | undefined
    return {
      async next(now) {
        const newton = solver === 'newton' ? await newtonDirection(search, now) : undefined
        using direction = newton ?? search.downhill(now.gradient)
        const length = newton ? 1 : lastLength ? 2 * lastLength : await search.newtonLength(now, direction)
        const move = await search.backtrack(now, direction, length)
        lastLength = newton ? undefined : move?.length
        return move?.to
      },
    }
  }

/** The scales, sized so that a whole step down the first gradient is Newton's. */
async function sizedScales(device: Device, cost: TwiceSmoothCost, start: Images, scales: readonly number[]) {
  const search = new Search(device, cost, scales)
  using first = await search.at(search.mix([1, start]))
  using direction = search.downhill(first.gradient)
  const length = await search.newtonLength(first, direction)
  return scales.map((scale) => scale * (length > 0 ? length : 1))
}

/**
 * Minimises a smooth f(x) whose curvature has no known bound, as in Mejia Bustamante's thesis on polyenergetic
 * tomosynthesis:
 *
 *     x ← x + α d,   with d = −P ∇f(x), or d from a few CG steps on ∇²f(x) d = −∇f(x)
 *
 * P is the diagonal of `scales`, and α is halved until Armijo's rule holds, so f never rises. It takes over `start`.
 */
export async function* descent(
  device: Device,
  cost: TwiceSmoothCost,
  start: Images,
  { solver, optimizer, scales, ...options }: DescentOptions,
): Steps<Images> {
  return yield* minimise(device, cost, start, {
    ...options,
    optimizer: optimizer ? OPTIMIZERS[optimizer] : backtracking(solver),
    scales: optimizer ? await sizedScales(device, cost, start, scales) : scales,
    tolerance: 0,
  })
}
