import type { SmoothCost } from '../costs/composite'
import { DualProx, type Sparsifier } from '../costs/dual-prox'
import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { abs, constant, type Value } from '../device/formula/value'
import type { Shape } from '../geometry/grid'

export interface BoundProblem {
  readonly cost: SmoothCost
  /** The solver's own: the bound depends on its scaling, border and constraint. The constraint is a cone. */
  readonly sparsifier: Sparsifier
  /** Of the image. */
  readonly shape: Shape
  readonly tolerance?: number
  readonly maxSteps?: number
}

export interface WeightBound {
  /** U: from this weight on, the solution is the flat image. Infinity where the cost has no value at that image. */
  readonly weight: number
  /** The flat image's value. */
  readonly level: number
  /** What is left of ADMM's equation, relative to its first term. */
  readonly residual: number
}

/** The value of the flat image that fits the data best, or 0 where the penalty or the constraint allows no other. */
async function flatLevel(device: Device, { cost, sparsifier, shape }: BoundProblem): Promise<number> {
  using ones = device.filled(shape, 1)
  const allows = async (level: number) =>
    (await device.max((x) => abs(sparsifier.constraint(x.ones.times(level)).minus(level)), { ones })) === 0
  if (!sparsifier.ignoresLevel || !(await allows(1))) return 0
  using lengths = cost.project(ones)
  async function slope(level: number): Promise<number> {
    using projection = device.map((x) => x.lengths.times(x.level), { lengths, level })
    if (!Number.isFinite(await cost.value(projection))) return -Infinity
    using gradient = cost.gradient(projection)
    return await device.dot(gradient, ones)
  }
  const sign = (await slope(0)) < 0 ? 1 : -1
  if (!(await allows(sign))) return 0
  // The size may be anything, so it is its logarithm that is bisected.
  let low = 1e-12
  let high = 1e12
  while (high / low > 1 + 1e-6) {
    const middle = Math.sqrt(low * high)
    if (sign * (await slope(sign * middle)) < 0) low = middle
    else high = middle
  }
  return sign * low
}

/** Residuals are balanced only at first, since ADMM converges only once ρ stays put. */
const BALANCED_SHARE = 0.6

/**
 * The smallest weight U at which a flat image minimises L(x) + U ‖Ψᴴx‖₁ under the constraint. With G = ∇L at that image
 * and g = G / ‖G‖, ADMM maximises v subject to v g + Ψw + t = 0, |w| ≤ 1 and t in the constraint's normal cone N (3.48):
 *
 *     w ← argmin over |w| ≤ 1 of ‖v g + Ψw + t + z‖²      (3.50a)
 *     v ← ρ - gᵀ(Ψw + t + z)                              (3.50b)
 *     t ← the point of N nearest to -(v g + Ψw + z)       (3.50c)
 *     z ← z + v g + Ψw + t                                (3.50d)
 *
 * Ψᴴ is the sparsifier, z the scaled multiplier and 1 / ρ ADMM's penalty. Then U = ‖G‖ / v (3.47).
 *
 * Gu, "Convex-set-constrained sparse signal recovery" (2017), section 3.4; with Dogandžić.
 */
export async function* weightBound(device: Device, problem: BoundProblem): Steps<WeightBound> {
  const { cost, sparsifier, shape, tolerance = 1e-4, maxSteps = 300 } = problem
  const level = await flatLevel(device, problem)
  const normalPart = (value: Value) => (level === 0 ? value.minus(sparsifier.constraint(value)) : constant(0))
  using flat = device.filled(shape, level)
  using projection = cost.project(flat)
  if (!Number.isFinite(await cost.value(projection))) return { weight: Infinity, level, residual: 0 }
  using g = cost.gradient(projection)
  // The part of the gradient that the constraint bears alone needs no penalty.
  const [squares, unborne] = await device.reduce(
    'sum',
    (x) => [x.g.squared(), x.g.plus(normalPart(x.g.negated())).squared()],
    { g },
  )
  if (!(unborne > 0)) return { weight: 0, level, residual: 0 }
  const length = Math.sqrt(squares)
  device.update(g, (x) => x.g.over(x.length), { g, length })

  // What this map leaves of a point is its distance from the nearest Ψw.
  const innerSteps = sparsifier.ignoresLevel ? Math.max(20, Math.max(...shape) >> 1) : 1
  using nearest = new DualProx(device, { ...sparsifier, constraint: (value) => value }, 1, innerSteps)
  using t = device.zeros(shape)
  using z = device.zeros(shape)
  let v = 1
  let rho = 1
  let residual = Infinity
  for (let done = 1; done <= maxSteps; done++) {
    using point = device.map((x) => x.g.times(x.v).plus(x.t).plus(x.z).negated(), { g, v, t, z })
    using remainder = await nearest.apply(point, 1, { change: 0 })
    const rise = rho + (await device.dot(g, remainder))
    v += rise
    const arrays = { g, t, z, remainder, rise }
    const stepped = (x: Record<keyof typeof arrays, Value>) => {
      const free = x.t.plus(x.remainder).minus(x.g.times(x.rise))
      return [normalPart(free), normalPart(free).minus(free)]
    }
    const [dualSquares, primalSquares] = await device.reduce(
      'sum',
      (x) => [stepped(x)[0].minus(x.t).plus(x.g.times(x.rise)).squared(), stepped(x)[1].minus(x.z).squared()],
      arrays,
    )
    device.updateMany([t, z], stepped, arrays)
    residual = Math.sqrt(primalSquares) / Math.abs(v)
    const dualResidual = Math.sqrt(dualSquares) / rho
    if (Math.max(residual, dualResidual) < tolerance) break
    if (done < BALANCED_SHARE * maxSteps) {
      const factor = residual > 10 * dualResidual ? 0.5 : dualResidual > 10 * residual ? 2 : 1
      rho *= factor
      device.update(z, (x) => x.z.times(x.factor), { z, factor })
    }
    if (yield { done, total: maxSteps }) break
  }
  return { weight: v > 0 ? length / v : Infinity, level, residual }
}

/** Up to this strength the weight is in proportion, and the bound is not needed. */
const PROPORTIONAL = 10

/**
 * The weight at a `strength` from 0 to `maxStrength`: `usual` at 1, and the bound at `maxStrength`. There the solution is known, so
 * it comes too.
 */
export async function* weightAtStrength(
  device: Device,
  problem: BoundProblem,
  { strength, maxStrength, usual }: { strength: number; maxStrength: number; usual: number },
): Steps<{ weight: number; bound?: WeightBound; flat?: DeviceArray }> {
  if (strength <= PROPORTIONAL) return { weight: strength * usual }
  const bound = yield* weightBound(device, { tolerance: 1e-2, maxSteps: 100, ...problem })
  if (bound.weight === Infinity) return { weight: strength * usual, bound }
  const from = PROPORTIONAL * usual
  const share = Math.log(strength / PROPORTIONAL) / Math.log(maxStrength / PROPORTIONAL)
  if (share < 1 && from < bound.weight) return { weight: from ** (1 - share) * bound.weight ** share, bound }
  return { weight: bound.weight, bound, flat: device.filled(problem.shape, bound.level) }
}
