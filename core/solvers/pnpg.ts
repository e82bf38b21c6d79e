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
  blockStep?(
    point: Pick<Point, 'image' | 'projection'> & { smooth: number },
    iteration: number,
  ): Promise<number | undefined>
}

const GAMMA = 2
const B = 1 / 4
const SHRINK = 0.8
const MAX_TRIALS = 100
const MIN_PRECISION = 1e-6

/**
 * Projected Nesterov proximal gradient: minimises f(x) = L(x) + r(x), with L smooth and r a penalty on a convex set C.
 *
 *     θᵢ = 1/γ + √(b + θᵢ₋₁² βᵢ₋₁ / βᵢ)                     (2.20a, b)
 *     x̄  = P(xᵢ₋₁ + (θᵢ₋₁ - 1) / θᵢ · (xᵢ₋₁ - xᵢ₋₂))        (2.20c, d)
 *     xᵢ = prox of βᵢ r at x̄ - βᵢ ∇L(x̄)                     (2.20e)
 *
 * P projects onto C, θ sets the momentum, γ = 2 and b = 1/4. The step β shrinks until its parabola lies above L (2.21),
 * and grows after `patience` iterations without a change (2.30). Where f would rise, θ restarts from 1 (2.26).
 * All that a trial must know comes back from the device at once. It takes over `start`, and ends early when float32 allows no more progress.
 *
 * Gu, "Convex-set-constrained sparse signal recovery" (2017), chapter 2, Algorithm 1; with Dogandžić.
 */
export async function* pnpg(device: Device, start: DeviceArray, options: PnpgOptions): Steps<DeviceArray> {
  const { cost, prox, iterations, momentum = true, restarts = true, innerStop = 'change', tolerance = 1e-6 } = options
  let { patience = 4 } = options
  const { patienceGain = patience } = options
  const steps = new ProximalSteps(device, cost, prox)

  let current = steps.pointAt(device.update(start, (x) => prox.constraint(x.start), { start }))
  let previous: Point | undefined
  let value = await steps.total(current)
  if (!Number.isFinite(value)) {
    throw new InputError('The starting image cannot explain the data. Check the scan’s geometry and kind of data.')
  }
  let step = await steps.firstStep(current)
  let lastStep = step
  let lastTheta = 1
  let sinceStepChange = 0
  let restartedAt = 0
  let lastMove = Math.sqrt(await device.dot(start, start))
  let precision = innerStop === 'change' ? 1e-2 : 1

  function restart(iteration: number): void {
    lastTheta = 1
    restartedAt = iteration - 1
  }

  const thetaAfter = (theta: number, stepRatio: number) =>
    momentum ? 1 / GAMMA + Math.sqrt(B + stepRatio * theta ** 2) : 1
  const nextStep = () => (sinceStepChange >= patience ? step / SHRINK : step)

  /** The next iteration's x̄, where it has been made ahead of time. */
  let ahead: Point | undefined

  function dropAhead(): void {
    ahead?.[Symbol.dispose]()
    ahead = undefined
  }

  /** Begins the iteration that follows if `next` is accepted, so that a card has work while the host waits to know. */
  async function workAhead(next: Point, theta: number): Promise<void> {
    await device.send()
    if (theta > 1) ahead = await steps.extrapolated(next, current, (theta - 1) / thetaAfter(theta, step / nextStep()))
    void (ahead ?? next).gradient
    await device.send()
  }

  /** The next iterate, or nothing where none is lower. */
  async function search(iteration: number) {
    for (let trial = 0; trial < MAX_TRIALS; trial++) {
      const theta = previous ? thetaAfter(lastTheta, lastStep / step) : 1
      using extrapolated =
        ahead ??
        (previous && lastTheta > 1 ? await steps.extrapolated(current, previous, (lastTheta - 1) / theta) : undefined)
      ahead = undefined
      const from = extrapolated ?? current
      const stop: InnerStop =
        innerStop === 'change'
          ? { change: precision * lastMove }
          : { gap: precision / ((iteration - restartedAt) ** 1.0001 * theta ** 2) }
      const next = await steps.descended(from, step, stop)
      // The first trial has had this iteration's stall. A later one seldom fails, so little of this work is lost.
      const worksAhead = device.stallsOnReads && trial > 0 && !options.blockStep
      const [isMajorised, total, totalBefore, move, squares] = await Promise.all([
        steps.isMajorised(from, next, step),
        steps.total(next),
        extrapolated ? steps.total(extrapolated) : value,
        steps.distance(next.image, current.image),
        device.dot(next.image, next.image),
        worksAhead && workAhead(next, theta),
      ])
      const isInDomain = Number.isFinite(totalBefore)
      if (isInDomain && isMajorised && (total <= value || !restarts))
        return { next, total, theta, move, size: Math.sqrt(squares) }
      dropAhead()
      next[Symbol.dispose]()

      if (!isInDomain) restart(iteration)
      else if (!isMajorised) {
        if (step > lastStep) patience += patienceGain
        // A step that fails again and again is far too long, and each try costs projections.
        step *= SHRINK ** Math.max(trial - 1, 1)
        sinceStepChange = 0
      } else if (extrapolated && total <= totalBefore) restart(iteration)
      else if (precision > MIN_PRECISION) precision /= 10
      else if (extrapolated) restart(iteration)
      else break
    }
    return undefined
  }

  for (let iteration = 1; iteration <= iterations; iteration++) {
    sinceStepChange++
    const found = await search(iteration)
    if (!found) break
    previous?.[Symbol.dispose]()
    current.forgetGradient()
    previous = current
    current = found.next
    value = found.total
    lastTheta = found.theta
    lastStep = step

    const smooth = await current.smooth
    const { image, projection } = current
    const lowered = (await options.blockStep?.({ image, projection, smooth }, iteration)) ?? smooth
    value += lowered - smooth
    current.revalue(lowered)
    if (yield { done: iteration, total: iterations, cost: value, image }) break

    lastMove = found.move
    if (lastMove <= tolerance * found.size) break
    step = nextStep()
    if (step !== lastStep) sinceStepChange = 0
  }
  dropAhead()
  previous?.[Symbol.dispose]()
  using last = current
  return device.copy(last.image)
}
