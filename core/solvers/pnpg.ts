import { InputError } from '../base/errors'
import type { InnerStop, ProximalMap, SmoothCost } from '../costs/composite'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { ProximalSteps, type Point } from './proximal-step'

export interface PnpgOptions {
  readonly cost: SmoothCost
  readonly prox: ProximalMap
  readonly iterations: number
  /** Without it, this is the plain proximal gradient method. */
  readonly momentum?: boolean
  /** Without restarts the cost may rise, but it keeps to the paper's bound. */
  readonly restarts?: boolean
  /** n: untroubled iterations before a longer step is tried. With Infinity the step only shrinks. */
  readonly patience?: number
  /** m: what each failed try adds to the patience. By default, the patience itself. */
  readonly patienceGain?: number
  /** What stops the proximal map: the change in its image (PNPG), or its duality gap (PNPG_d). */
  readonly innerStop?: 'change' | 'gap'
  /** ε: it stops once an iteration moves the image by less than this share. */
  readonly tolerance?: number
  /** Runs after each iteration. It may lower L by changing other unknowns, and then gives L's new value. */
  blockStep?(point: Pick<Point, 'image' | 'projection' | 'smooth'>, iteration: number): Promise<number | undefined>
}

const GAMMA = 2
const B = 1 / 4
const SHRINK = 0.8
const MAX_TRIALS = 100
const MIN_PRECISION = 1e-6

/**
 * Gu and Dogandžić's projected Nesterov proximal gradient method: it minimises L(x) + r(x) on a convex set, finds its
 * own step, and never lets the cost rise. It takes over `start`, and ends early when float32 allows no more progress.
 */
export async function* pnpg(device: Device, start: DeviceArray, options: PnpgOptions): Steps<DeviceArray> {
  const { cost, prox, iterations, momentum = true, restarts = true, innerStop = 'change', tolerance = 1e-6 } = options
  let { patience = 4 } = options
  const { patienceGain = patience } = options
  const steps = new ProximalSteps(device, cost, prox)

  let now = await steps.pointAt(device.update(start, (x) => prox.constraint(x.start), { start }))
  let before: Point | undefined
  let value = await steps.total(now)
  if (!Number.isFinite(value)) {
    throw new InputError('The starting image cannot explain the data. Check the scan’s geometry and kind of data.')
  }
  let step = await steps.firstStep(now)
  let [lastStep, lastTheta, calm, restartedAt] = [step, 1, 0, 0]
  let lastMove = Math.sqrt(await device.dot(start, start))
  let precision = innerStop === 'change' ? 1e-2 : 1

  /** The next iterate, or nothing where none is lower. */
  async function search(iteration: number): Promise<{ next: Point; total: number; theta: number } | undefined> {
    for (let trial = 0; trial < MAX_TRIALS; trial++) {
      const theta = before && momentum ? 1 / GAMMA + Math.sqrt(B + (lastStep / step) * lastTheta ** 2) : 1
      using ahead = before && lastTheta > 1 ? await steps.extrapolated(now, before, (lastTheta - 1) / theta) : undefined
      if (ahead && !Number.isFinite(ahead.smooth)) {
        ;[lastTheta, restartedAt] = [1, iteration - 1]
        continue
      }
      const from = ahead ?? now
      const stop: InnerStop =
        innerStop === 'change'
          ? { change: precision * lastMove }
          : { gap: precision / ((iteration - restartedAt) ** 1.0001 * theta ** 2) }
      const next = await steps.descended(from, step, stop)
      const isMajorised = await steps.isMajorised(from, next, step)
      const total = await steps.total(next)
      if (isMajorised && (total <= value || !restarts)) return { next, total, theta }
      next[Symbol.dispose]()

      if (!isMajorised) {
        if (step > lastStep) patience += patienceGain
        // A step that fails again and again is far too long, and each try costs projections.
        ;[step, calm] = [step * SHRINK ** Math.max(trial - 1, 1), 0]
      } else if (ahead && total <= (await steps.total(ahead))) [lastTheta, restartedAt] = [1, iteration - 1]
      else if (precision > MIN_PRECISION) precision /= 10
      else if (ahead) [lastTheta, restartedAt] = [1, iteration - 1]
      else break
    }
    return undefined
  }

  for (let iteration = 1; iteration <= iterations; iteration++) {
    calm++
    const found = await search(iteration)
    if (!found) break
    before?.[Symbol.dispose]()
    now.forgetGradient()
    ;[before, now, value, lastTheta, lastStep] = [now, found.next, found.total, found.theta, step]

    const lowered = (await options.blockStep?.(now, iteration)) ?? now.smooth
    ;[value, now.smooth] = [value + (lowered - now.smooth), lowered]
    if (yield { done: iteration, total: iterations, cost: value, image: now.image }) break

    lastMove = await steps.distance(now.image, before.image)
    if (lastMove <= tolerance * Math.sqrt(await device.dot(now.image, now.image))) break
    if (calm >= patience) [step, calm] = [step / SHRINK, 0]
  }
  before?.[Symbol.dispose]()
  using last = now
  return device.copy(last.image)
}
