import { clamp } from '../../base/numbers'
import type { Steps } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { ratioOrZero } from '../../device/formula/value'
import { BarrierNewton, type Posterior } from './barrier-newton'
import { ACTIVE_COUNTS, logBarrier, primalDual, type PACES } from './barrier-rules'
import { CentralPath } from './central-path'

export interface InteriorPointOptions extends Posterior {
  readonly variant: 'barrier' | 'primal-dual'
  readonly pace?: keyof typeof PACES
  readonly stabilise?: boolean
  readonly extrapolate?: boolean
  /** Multiplies the paper's limits on the optimality conditions. */
  readonly tolerance?: number
  /** The most Newton steps. */
  readonly iterations: number
  /** Sees the state after each Newton step. */
  observe?(state: { mu: number; fall: number; multipliers: DeviceArray; misses: readonly number[] }): unknown
}

const STABILISED_BELOW = 2e-4
const EXTRAPOLATED_SHARE = 0.98

/**
 * Interior-point methods: they minimise f(θ) = the Poisson cost + γ R(θ) over images θ ≥ 0 (8), (11), for a prior R of
 * weight γ. Each iteration is a `BarrierNewton` step on f(θ) - μ Σ ln θ, and a `BarrierRule` lowers μ from ‖∇f‖ / ‖1 / θ‖
 * towards 0. They stop on the optimality conditions, with λ the multipliers:
 *
 *     ∇f = λ,   λ ≥ 0,   λθ = 0 in each voxel      (12) to (14)
 *
 * They update `image` in place, which must be positive in every voxel that takes part and 0 in the rest.
 *
 * Johnson and Sofer, "Interior-point methodology for large-scale regularized maximum likelihood reconstruction in
 * emission tomography" (draft of 1997).
 */
export async function* interiorPoint(
  device: Device,
  image: DeviceArray,
  options: InteriorPointOptions,
): Steps<{ isOptimal: boolean }> {
  const { cost, variant, pace = 'short', stabilise, extrapolate, tolerance = 1, iterations } = options
  using newton = new BarrierNewton(device, image, options)
  const [voxels, sensitivities, slopes, inverses] = await device.reduce(
    'sum',
    (x) => [x.image.above(0), x.sensitivity, x.gradient.squared(), ratioOrZero(1, x.image).squared()],
    { image, gradient: newton.gradient, sensitivity: cost.data.sensitivity },
  )
  let mu = Math.sqrt(slopes / inverses)
  if (!(mu > 0)) return { isOptimal: true }
  const counts = Math.max(await device.sum((x) => x.counts, { counts: cost.data.counts }), 1)
  const context = { device, newton, unit: sensitivities / voxels, voxels, tolerance }
  using rule = variant === 'barrier' ? logBarrier(context) : primalDual(context, mu, pace)
  using path = new CentralPath(device)

  async function lower(nextMu: number): Promise<void> {
    if (extrapolate) path.add(mu, image)
    mu = nextMu
    using move = path.moveTo(mu)
    if (!move) return
    // The paper takes the whole move. The solutions that it comes from are rough, so here a line search checks it.
    const step = await newton.descend(mu, move, EXTRAPOLATED_SHARE)
    // After a move that the boundary cut short, the dual step would only throw away what λ has learnt.
    if (step > 0.5)
      await rule.moved(
        mu,
        device.update(move, (x) => x.move.times(x.step), { move, step }),
        1,
      )
  }

  let firstMiss = 0
  let done = 0
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const before = await newton.value()
    const active = stabilise && mu <= STABILISED_BELOW ? (ACTIVE_COUNTS * mu) / context.unit : 0
    using direction = await newton.direction(mu, rule.multipliers(mu), active)
    await rule.moved(mu, direction, await newton.descend(mu, direction))
    const after = await newton.value()
    const fall = before.cost - after.cost - mu * (before.logs - after.logs)
    const { misses, nextMu } = await rule.judge(mu, Math.abs(fall) / counts)
    await options.observe?.({ mu, fall, multipliers: rule.multipliers(mu), misses })

    // The misses shrink about geometrically, which tells more of the way left than the count of steps does.
    const miss = Math.log(Math.max(...misses, 1))
    firstMiss ||= miss
    done = clamp(firstMiss > 0 ? 1 - miss / firstMiss : 1, Math.max(done, iteration / iterations), 1)
    const isStopped = yield { done, total: 1, cost: after.cost, image }
    if (miss === 0 || isStopped) return { isOptimal: miss === 0 }
    // Once complementarity is met with room to spare, a lower barrier would only make the steps harder.
    if (nextMu !== undefined && misses[1] > 0.1) await lower(nextMu)
  }
  return { isOptimal: false }
}
