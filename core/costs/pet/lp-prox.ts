import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { exp, log, max, repeat, select, sqrt, type Value } from '../../device/formula/value'
import { nonNegative, type ProximalMap } from '../composite'

// Orkusyan and others' solvers for the f ≥ 0 that minimises (f - s)² / 2 + λ f^p. Here f and s count in units of the
// least answer above 0, (2λ(1 - p))^(1 / (2 - p)). That keeps float32 in range, and turns λp into k = p / (2 - 2p).

const power = (base: Value, exponent: number) => exp(log(base).times(exponent))

const kOf = (p: number) => p / (2 - 2 * p)

type Step = (f: Value, s: Value, p: number) => Value

const fixedPoint: Step = (f, s, p) => s.minus(power(f, p - 1).times(kOf(p)))

const newton: Step = (f, s, p) => {
  const curvature = power(f, p - 2).times(kOf(p))
  return s.plus(curvature.times(f).times(p - 2)).over(curvature.times(p - 1).plus(1))
}

const excess = (s: Value, p: number) => s.minus(1 + kOf(p))

function secondOrder(s: Value, p: number): Value {
  const [a, b] = [(p * (2 - p)) / 4, 1 - p / 2]
  const root = sqrt(
    excess(s, p)
      .times(4 * a)
      .plus(b * b),
  )
  return excess(s, p).times(2).over(root.plus(b)).plus(1)
}

export interface RootFinder {
  start(s: Value, p: number): Value
  readonly step: Step
  /** Enough for float32, whatever s and p. */
  readonly steps: number
}

export const ROOT_FINDERS = {
  newton: { start: (s) => s, step: newton, steps: 5 },
  'newton-first-order': {
    start: (s, p) =>
      excess(s, p)
        .over(1 - p / 2)
        .plus(1),
    step: newton,
    steps: 5,
  },
  'newton-second-order': { start: secondOrder, step: newton, steps: 5 },
  'newton-after-fixed-point': { start: (s, p) => fixedPoint(s, s, p), step: newton, steps: 4 },
  'fixed-point': { start: (s) => s, step: fixedPoint, steps: 20 },
} satisfies Record<string, RootFinder>

/**
 * The penalty τ Σ x^p on x ≥ 0, for p from 0 (the number of active voxels) to 1. Below 1 it is not convex. With λ = τ
 * times the step, its proximal map takes each voxel s to
 *
 *     0                                              if s ≤ γ = u + λp u^(p-1), where u = (2λ(1 - p))^(1/(2-p))   (4)
 *     the larger root of f - s + λp f^(p-1) = 0      otherwise (5), by fixed point (6) or Newton's method (7)
 *
 * The equations are those of Orkusyan, Adhikari, Valenzuela and Marcia, "Analysis of p-norm regularized subproblem
 * minimization for sparse photon-limited image recovery". The penalty is from Adhikari and Marcia, "Nonconvex relaxation
 * for Poisson intensity reconstruction" (2015).
 */
export class LpProx implements ProximalMap {
  readonly constraint = nonNegative

  constructor(
    private readonly device: Device,
    private readonly options: { weight: number; p: number; finder?: RootFinder },
  ) {}

  async value(image: DeviceArray): Promise<number> {
    const { weight, p } = this.options
    const term = (x: { image: Value }) => (p === 1 ? x.image : select(x.image.above(0), power(x.image, p), 0))
    return weight * (await this.device.sum(term, { image }))
  }

  async apply(point: DeviceArray, step: number): Promise<DeviceArray> {
    const { weight, p, finder = ROOT_FINDERS.newton } = this.options
    const lambda = weight * step
    if (p === 1 || lambda === 0)
      return this.device.map((x) => this.constraint(x.point.minus(x.lambda)), { point, lambda })
    return this.device.map(
      (x) => {
        const scaled = x.point.over(x.unit)
        const s = max(scaled, 1 + kOf(p))
        const [root] = p === 0 ? [s] : repeat(finder.steps, [finder.start(s, p)], ([f]) => [finder.step(f, s, p)])
        return select(scaled.above(1 + kOf(p)), root.times(x.unit), 0)
      },
      { point, unit: (2 * lambda * (1 - p)) ** (1 / (2 - p)) },
    )
  }
}
