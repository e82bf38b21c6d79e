import { clamp } from '../base/numbers'
import type { Steps } from '../data/problem'
import { together, type DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { abs, max, min, select, total, type Value } from '../device/formula/value'

/** y = Ax + white noise. Both functions return new arrays. The tolerances suit ‖A‖ near 1. */
export interface SparseProblem {
  forward(unknowns: DeviceArray): DeviceArray
  back(readings: DeviceArray): DeviceArray
  readonly data: DeviceArray
}

export const GPSR_FORMS = ['bb', 'bb-nonmonotone', 'basic'] as const

export const GPSR_RULES = ['complementarity', 'projection', 'gap', 'support'] as const

export interface GpsrOptions {
  /** τ */
  readonly weight: number
  readonly iterations: number
  readonly form?: (typeof GPSR_FORMS)[number]
  readonly rule?: (typeof GPSR_RULES)[number]
  readonly tolerance?: number
  /** The unknowns are known not to be negative, so they need no splitting. */
  readonly nonNegative?: boolean
}

const SHRINK = 0.5
const SUFFICIENT_DECREASE = 0.1
const MAX_TRIALS = 40
/** The paper's are 1e±30, whose products overflow float32. */
const MIN_STEP = 1e-12
const MAX_STEP = 1e12

type State = { unknowns: Value; slope: Value; weight: Value }

/**
 * Gradient projection for sparse reconstruction: minimises ‖y - Ax‖² / 2 + τ‖x‖₁ (1), in place. With x = u - v and
 * z = [u; v] ≥ 0 the cost is a quadratic F(z) (8) with Hessian B, and ∇F = [τ + q; τ - q] for q = Aᵀ(Ax - y).
 *
 *     δ = max(z - α∇F, 0) - z                     (14)
 *     z ← z + λδ,   λ = min(-δᵀ∇F / δᵀBδ, 1)      the paper prints λ without its minus sign
 *     α ← ‖δ‖² / δᵀBδ                             Barzilai and Borwein's step
 *
 * `bb-nonmonotone` takes λ = 1. So does `basic`, which backtracks α from the best step along the free gradient (13).
 * The common part of u and v only adds to the cost, so it is dropped after each step and x alone is stored.
 *
 * Figueiredo, Nowak and Wright, "Gradient projection for sparse reconstruction" (2007); stopping rules (16) to (20).
 */
export async function* gpsr(
  device: Device,
  { forward, back, data }: SparseProblem,
  unknowns: DeviceArray,
  options: GpsrOptions,
): Steps<DeviceArray> {
  const { weight, iterations, form = 'bb', rule = 'complementarity', tolerance = 1e-2, nonNegative } = options
  const signs = nonNegative ? [1] : [1, -1]
  /** u and v, each with the gradient of the split cost. */
  const halves = (x: State) =>
    signs.map((sign) => ({ sign, at: max(x.unknowns.times(sign), 0), gradient: x.weight.plus(x.slope.times(sign)) }))
  type Half = ReturnType<typeof halves>[number]
  const moveOf = ({ at, gradient }: Half, step: Value | number) => max(gradient.times(step).negated(), at.negated())
  using residual = device.addScaled(forward(unknowns), -1, data)

  /** A move δ of both halves: its effect on x and on the residual, ‖δ‖², δᵀ∇F and δᵀBδ. */
  async function probe(slope: DeviceArray, step: number, move: (half: Half, step: Value) => Value) {
    const inputs = { unknowns, slope, weight, step }
    const change = device.map((x) => total(halves(x).map((half) => move(half, x.step).times(half.sign))), inputs)
    const [squares, along] = await device.reduce(
      'sum',
      (x) => [
        total(halves(x).map((half) => move(half, x.step).squared())),
        total(halves(x).map((half) => move(half, x.step).times(half.gradient))),
      ],
      inputs,
    )
    const effect = forward(change)
    const curvature = await device.dot(effect, effect)
    const nextStep = curvature > 0 ? clamp(squares / curvature, MIN_STEP, MAX_STEP) : MAX_STEP
    return { change, effect, along, curvature, nextStep, [Symbol.dispose]: together([change, effect])[Symbol.dispose] }
  }

  /** The cost is quadratic, so its change is known without subtracting two large sums. */
  async function backtracked(slope: DeviceArray) {
    using free = await probe(slope, 0, ({ at, gradient }) => select(at.above(0), gradient, min(gradient, 0)))
    for (let trial = 0; ; trial++) {
      const move = await probe(slope, free.nextStep * SHRINK ** trial, moveOf)
      if (move.along + move.curvature / 2 <= SUFFICIENT_DECREASE * move.along || trial === MAX_TRIALS) return move
      move[Symbol.dispose]()
    }
  }

  async function currentCost(): Promise<number> {
    return (
      (await device.dot(residual, residual)) / 2 + weight * (await device.sum((x) => abs(x.unknowns), { unknowns }))
    )
  }

  async function optimalityError(slope: DeviceArray): Promise<number> {
    const inputs = { unknowns, slope, weight }
    if (rule !== 'gap') {
      const violation = (half: Half) => (rule === 'projection' ? moveOf(half, 0.5) : min(half.at, half.gradient))
      return Math.sqrt(await device.sum((x) => total(halves(x).map((half) => violation(half).squared())), inputs))
    }
    // The dual point is the residual, scaled down until it is allowed.
    const steepest = await device.max((x) => (nonNegative ? x.slope.negated() : abs(x.slope)), { slope })
    const scale = steepest > weight ? weight / steepest : 1
    const paired = await device.sum(
      (x) => abs(x.unknowns).times(x.weight).plus(x.unknowns.times(x.slope).times(x.scale)),
      { ...inputs, scale },
    )
    return ((1 - scale) ** 2 * (await device.dot(residual, residual))) / 2 + paired
  }

  let step = 1
  for (let done = 1; done <= iterations; done++) {
    using slope = back(residual)
    if (rule !== 'support' && (await optimalityError(slope)) <= tolerance) break
    using move = form === 'basic' ? await backtracked(slope) : await probe(slope, step, moveOf)
    if (!(move.along < 0)) break
    const length = form === 'bb' ? Math.min(-move.along / move.curvature, 1) : 1
    const [switched, used] = await device.reduce(
      'sum',
      (x) => {
        const [before, after] = [x.unknowns, x.unknowns.plus(x.change.times(x.length))].map((value) =>
          abs(value).above(0),
        )
        return [abs(after.minus(before)), after]
      },
      { unknowns, change: move.change, length },
    )
    device.addScaled(unknowns, length, move.change)
    device.addScaled(residual, length, move.effect)
    step = move.nextStep
    if (yield { done, total: iterations, cost: await currentCost(), image: unknowns }) break
    // A shortened step leaves every unknown short of 0, and so says nothing of the support.
    if (rule === 'support' && length === 1 && switched <= tolerance * used) break
  }
  return unknowns
}
