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
const FEWEST_ITERATIONS = 50
const UNUSUAL_CURVATURE = 100

/**
 * Harmany, Marcia and Willett's SPIRAL: proximal gradient steps on the Poisson cost, each as long as the curvature
 * along the last one suggests. It takes over `start`.
 */
export async function* spiral(device: Device, start: DeviceArray, options: SpiralOptions): Steps<DeviceArray> {
  const { cost, prox, innerStop, iterations, memory, stopOn = 'image', tolerance = 5e-4 } = options
  const steps = new ProximalSteps(device, cost, prox)
  let now = await steps.pointAt(start)
  const values = [await steps.total(now)]

  async function curvatureAlong(move: DeviceArray, squaredLength: number): Promise<number> {
    const curvature = (await cost.curvatureAlong(now.projection, move)) / squaredLength
    return curvature > 0 ? clamp(curvature, 1e-30, 1e30) : alpha
  }

  /** The next iterate, or nothing where no step is accepted. */
  async function search(): Promise<{ next: Point; value: number; move: number } | undefined> {
    const worst = memory === undefined ? Infinity : Math.max(...values.slice(-memory - 1))
    for (let trial = 0; trial < MAX_TRIALS; trial++, alpha *= 2) {
      const next = await steps.descended(now, 1 / alpha, innerStop)
      const [value, move] = [await steps.total(next), await steps.distance(next.image, now.image)]
      if (value <= worst - (SUFFICIENT_DECREASE * alpha * move ** 2) / 2) return { next, value, move }
      next[Symbol.dispose]()
    }
    return undefined
  }

  const norm = async (values: DeviceArray) => Math.sqrt(await device.dot(values, values))

  async function remaining(before: Point, move: number): Promise<number> {
    if (stopOn === 'image') return move / (await norm(before.image))
    if (stopOn === 'cost') return Math.abs(values.at(-1)! / values.at(-2)! - 1)
    // The step's own optimality condition gives the penalty's subgradient and the multipliers.
    const squares = await device.sum(
      (x) => x.slope.minus(x.slopeBefore).minus(x.image.minus(x.before).times(x.alpha)).squared(),
      { slope: now.gradient, slopeBefore: before.gradient, image: now.image, before: before.image, alpha },
    )
    return Math.sqrt(squares) / (await norm(cost.data.sensitivity))
  }

  let alpha = 1
  {
    using slope = cost.project(now.gradient)
    alpha = await curvatureAlong(slope, await device.dot(now.gradient, now.gradient))
  }
  let logs = 0
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const found = await search()
    if (!found) {
      options.stalled?.()
      break
    }
    using before = now
    const { value, move } = found
    now = found.next
    values.push(value)
    if ((yield { done: iteration, total: iterations, cost: value, image: now.image }) || move === 0) break

    logs += Math.log(alpha)
    const mayStop = iteration >= FEWEST_ITERATIONS && alpha < UNUSUAL_CURVATURE * Math.exp(logs / iteration)
    if (mayStop && (await remaining(before, move)) <= tolerance) break
    const ends = { now: now.projection, before: before.projection }
    alpha = await curvatureAlong(
      device.update(before.projection, (x) => x.now.minus(x.before), ends),
      move ** 2,
    )
  }
  using last = now
  return device.copy(last.image)
}
