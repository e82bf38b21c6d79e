import { clamp } from '../../base/numbers'
import type { InnerStop, ProximalMap } from '../../costs/composite'
import type { PoissonCost } from '../../costs/pet/poisson'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { ProximalSteps, type Point } from '../proximal-step'

export const STOPPING_RULES = ['image', 'cost', 'optimality'] as const

export interface SpiralOptions {
  readonly cost: PoissonCost
  readonly prox: ProximalMap
  readonly innerStop: InnerStop
  readonly iterations: number
  /** M: a step must end below the worst of this many earlier costs and the present one. Without it, any step does. */
  readonly memory?: number
  /** It stops once the image's or the cost's relative change, or the Lagrangian's gradient, is below `tolerance`. */
  readonly stopOn?: (typeof STOPPING_RULES)[number]
  readonly tolerance?: number
  /** Called if it ends because no step is accepted. */
  stalled?(): void
}

const SUFFICIENT_DECREASE = 0.1
const MAX_TRIALS = 30
/** A short step looks like convergence, so the test waits for this many iterations and for a step of usual length. */
const MIN_ITERATIONS = 50
const UNUSUAL_CURVATURE = 100

/**
 * SPIRAL: minimises Φ(x) = F(x) + r(x) over x ≥ 0 (7), where F is the Poisson cost and r the weighted penalty.
 *
 *     α  = δᵀ ∇²F(x) δ / ‖δ‖²,   with δ the last move              (12)
 *     x⁺ = prox of r / α at x - ∇F(x) / α                          (10), (11)
 *
 * The curvature α doubles until Φ(x⁺) is σα ‖x⁺ - x‖² / 2 below the largest of the last M + 1 costs (13), with σ = 0.1.
 * It takes over `start`.
 *
 * Harmany, Marcia and Willett, "This is SPIRAL-TAP" (2012), Algorithm 1.
 */
export async function* spiral(device: Device, start: DeviceArray, options: SpiralOptions): Steps<DeviceArray> {
  const { cost, prox, innerStop, iterations, memory, stopOn = 'image', tolerance = 5e-4 } = options
  const steps = new ProximalSteps(device, cost, prox)
  let current = steps.pointAt(start)
  const values = [await steps.total(current)]

  async function curvatureAlong(move: DeviceArray, squaredLength: number): Promise<number> {
    const curvature = (await cost.curvatureAlong(current.projection, move)) / squaredLength
    return curvature > 0 ? clamp(curvature, 1e-30, 1e30) : alpha
  }

  /** The next iterate, or nothing where no step is accepted. */
  async function search(): Promise<{ next: Point; value: number; move: number } | undefined> {
    const worst = memory === undefined ? Infinity : Math.max(...values.slice(-memory - 1))
    for (let trial = 0; trial < MAX_TRIALS; trial++, alpha *= 2) {
      const next = await steps.descended(current, 1 / alpha, innerStop)
      const value = await steps.total(next)
      const move = await steps.distance(next.image, current.image)
      if (value <= worst - (SUFFICIENT_DECREASE * alpha * move ** 2) / 2) return { next, value, move }
      next[Symbol.dispose]()
    }
    return undefined
  }

  const norm = async (values: DeviceArray) => Math.sqrt(await device.dot(values, values))

  async function stoppingError(previous: Point, move: number): Promise<number> {
    if (stopOn === 'image') return move / (await norm(previous.image))
    if (stopOn === 'cost') return Math.abs(values.at(-1)! / values.at(-2)! - 1)
    // The step's own optimality condition gives the penalty's subgradient and the multipliers.
    const squares = await device.sum(
      (x) => x.slope.minus(x.previousSlope).minus(x.image.minus(x.previous).times(x.alpha)).squared(),
      {
        slope: current.gradient,
        previousSlope: previous.gradient,
        image: current.image,
        previous: previous.image,
        alpha,
      },
    )
    return Math.sqrt(squares) / (await norm(cost.data.sensitivity))
  }

  let alpha = 1
  {
    using slope = cost.project(current.gradient)
    alpha = await curvatureAlong(slope, await device.dot(current.gradient, current.gradient))
  }
  let logAlphaSum = 0
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const found = await search()
    if (!found) {
      options.stalled?.()
      break
    }
    using previous = current
    const { value, move } = found
    current = found.next
    values.push(value)
    if ((yield { done: iteration, total: iterations, cost: value, image: current.image }) || move === 0) break

    logAlphaSum += Math.log(alpha)
    const mayStop = iteration >= MIN_ITERATIONS && alpha < UNUSUAL_CURVATURE * Math.exp(logAlphaSum / iteration)
    if (mayStop && (await stoppingError(previous, move)) <= tolerance) break
    const ends = { current: current.projection, previous: previous.projection }
    alpha = await curvatureAlong(
      device.update(previous.projection, (x) => x.current.minus(x.previous), ends),
      move ** 2,
    )
  }
  using last = current
  return device.copy(last.image)
}
