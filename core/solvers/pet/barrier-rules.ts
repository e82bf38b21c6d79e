import { clamp } from '../../base/numbers'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { abs, max, min, ratioOrZero, select, type Value } from '../../device/formula/value'
import type { BarrierNewton } from './barrier-newton'

// Johnson and Sofer's limits hold where a voxel's sensitivity is about 1. So slopes and multipliers are measured here
// against the mean sensitivity, and voxels in the counts that they give.

export interface BarrierContext {
  readonly device: Device
  readonly newton: BarrierNewton
  /** The mean sensitivity. */
  readonly unit: number
  /** The voxels that take part. */
  readonly voxels: number
  /** Multiplies the paper's limits on the optimality conditions. */
  readonly tolerance: number
}

export interface Verdict {
  /** ‖∇f - λ‖∞ and the complementarity of θ and λ, each as a multiple of its limit. Both at most 1 ends the run. */
  readonly misses: readonly [number, number]
  /** A lower μ, once the problem for the present one is solved well enough. */
  readonly nextMu?: number
}

/** What sets the two interior-point methods apart. */
export interface BarrierRule extends Disposable {
  /** The λ of the Newton system, until the next call. */
  multipliers(mu: number): DeviceArray
  /** Follows a move of θ by step · direction. */
  moved(mu: number, direction: DeviceArray, step: number): Promise<void>
  /** `change` is that of the barrier function in the last step, per count. */
  judge(mu: number, change: number): Promise<Verdict>
}

const STATIONARITY = 0.02

/** A voxel of fewer counts than this many times μ is taken to end at 0. */
export const ACTIVE_COUNTS = 100

const centred = (x: { mu: Value; image: Value }) => ratioOrZero(x.mu, x.image)

/**
 * The primal method. It solves each barrier problem closely (36), (37), and then takes μ ← μ / 10. The multipliers are
 * read off the gradient: λ = ∇f on voxels near 0, and 0 elsewhere (34). It ends on ‖∇f - λ‖∞ (38) and max |θλ| (39).
 */
export function logBarrier({ device, newton, unit, tolerance }: BarrierContext): BarrierRule {
  const { image, gradient } = newton
  const multipliers = device.zeros(image.shape)
  return {
    multipliers: (mu) => device.update(multipliers, centred, { mu, image }),
    moved: async () => {},
    async judge(mu, change) {
      const [residual, product, negative] = await device.reduce(
        'max',
        (x) => {
          const estimate = select(x.image.below(x.active), x.gradient, 0)
          return [abs(x.gradient.minus(estimate)), abs(estimate.times(x.image)), estimate.negated()]
        },
        // On the central path a larger voxel's slope, μ / θ, is then at most half of the limit.
        { image, gradient, active: (ACTIVE_COUNTS * mu) / (unit * tolerance) },
      )
      const stationarity = Math.max(residual, negative) / (STATIONARITY * unit * tolerance)
      const isSolved = change <= 1e-6 && negative <= 1e-5 * unit
      return { misses: [stationarity, product / (0.002 * tolerance)], nextMu: isSolved ? mu / 10 : undefined }
    },
    [Symbol.dispose]: () => multipliers[Symbol.dispose](),
  }
}

/** How far μ falls at a time, and how near the mean of λθ must first come to it. */
export const PACES = { short: { fall: 2, nearness: 1.9 }, rapid: { fall: 100, nearness: 99 } }

type DualVoxel = Record<'image' | 'dual' | 'mu' | 'unit', Value>

/** The bounds on a multiplier's next value. */
const lowerBound = (x: DualVoxel) => min(min(x.unit, x.dual), centred(x)).times(0.01)
const upperBound = (x: DualVoxel) => max(max(max(x.unit, x.unit.over(x.mu)), centred(x)).times(100), x.dual)

/**
 * The primal-dual method. The multipliers λ are unknowns too, so one Newton step p of the image θ may do for each μ:
 *
 *     λ ← λ + s (μ / θ - λ - λp / θ)      (42); s = 1 within the bounds (43), and otherwise from (44)
 *     μ ← λᵀθ / (n · fall)                (46), once λᵀθ / n ≤ nearness · μ (45), for n voxels
 *
 * It ends on ‖∇f - λ‖∞ and λᵀθ / n (47).
 */
export function primalDual(context: BarrierContext, firstMu: number, pace: keyof typeof PACES): BarrierRule {
  const { device, newton, unit, voxels, tolerance } = context
  const { image, gradient } = newton
  const { fall, nearness } = PACES[pace]
  const dual = device.map(centred, { mu: firstMu, image })
  return {
    multipliers: () => dual,
    async moved(mu, direction, step) {
      using change = device.map(
        (x) =>
          ratioOrZero(x.mu.minus(x.dual.times(x.direction)), x.image.minus(x.direction.times(x.step))).minus(x.dual),
        { image, dual, direction, mu, step },
      )
      const inputs = { image, dual, change, mu, unit }
      const overshoot = await device.max(
        (x) =>
          max(
            ratioOrZero(x.change.negated(), x.dual.minus(lowerBound(x))),
            ratioOrZero(x.change, upperBound(x).minus(x.dual)),
          ),
        inputs,
      )
      const [along, length] = await device.reduce(
        'sum',
        (x) => [x.mu.minus(x.dual.times(x.image)).times(x.change.times(x.image)), x.change.times(x.image).squared()],
        inputs,
      )
      const share = overshoot <= 1 ? 1 : clamp(along / length, 0, 1 / overshoot)
      // The bound again, since rounding can take a multiplier that falls very far to 0.
      device.update(dual, (x) => max(x.dual.plus(x.change.times(x.share)), lowerBound(x)), { ...inputs, share })
    },
    async judge(mu) {
      const residual = (await device.max((x) => abs(x.gradient.minus(x.dual)), { gradient, dual })) / unit
      const gap = (await device.dot(dual, image)) / voxels
      const isSolved = gap <= nearness * mu && residual <= 100 * mu
      return {
        misses: [residual / (STATIONARITY * tolerance), gap / (1.5e-4 * tolerance)],
        nextMu: isSolved ? gap / fall : undefined,
      }
    },
    [Symbol.dispose]: () => dual[Symbol.dispose](),
  }
}
