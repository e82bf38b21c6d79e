import type { Steps } from '../data/problem'
import { during } from '../data/progress'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import { abs } from '../device/formula/value'
import { gpsr, type GpsrOptions, type SparseProblem } from './gpsr'
import { linearCgSteps } from './linear-cg'

const STAGES = 5
const FIRST_SHARE = 0.8

/** ‖Aᵀy‖∞: from this weight on, the solution is 0. */
export async function emptyingWeight(device: Device, { back, data }: SparseProblem): Promise<number> {
  using slope = back(data)
  return await device.max((x) => abs(x.slope), { slope })
}

/**
 * Continuation: solves `gpsr`'s problem at the weights τₖ = τ₀ (τ / τ₀)^(k/5) for k = 0 to 5, each from the last
 * solution. τ is the wanted weight, and τ₀ = 0.8 ‖Aᵀy‖∞ leaves almost nothing. From Figueiredo, Nowak and Wright (2007).
 */
export async function* gpsrWithContinuation(
  device: Device,
  problem: SparseProblem,
  unknowns: DeviceArray,
  options: GpsrOptions & { readonly stages?: Partial<GpsrOptions> },
): Steps<DeviceArray> {
  const first = FIRST_SHARE * (await emptyingWeight(device, problem))
  for (let stage = 0; stage < STAGES && options.weight > 0 && first > options.weight; stage++) {
    const weight = first * (options.weight / first) ** (stage / STAGES)
    const steps = gpsr(device, problem, unknowns, { ...options, ...options.stages, weight })
    yield* during(stage / STAGES / 2, (stage + 1) / STAGES / 2, steps, { keepCost: false })
  }
  return yield* during(0.5, 1, gpsr(device, problem, unknowns, options))
}

/**
 * Debiasing: minimises ‖y - Ax‖² over the unknowns that are not 0, by conjugate gradients, in place. It stops once that
 * has fallen to `tolerance` times its start, or can fall no further. Figueiredo, Nowak and Wright (2007), (21).
 */
export async function* debias(
  device: Device,
  { forward, back, data }: SparseProblem,
  unknowns: DeviceArray,
  { maxSteps, tolerance = 1e-4 }: { maxSteps: number; tolerance?: number },
): Steps<DeviceArray> {
  using residual = device.addScaled(forward(unknowns), -1, data)
  using slope = back(residual)
  using used = device.map((x) => abs(x.unknowns).above(0), { unknowns })
  const misfit = (await device.dot(residual, residual)) / 2
  const steps = linearCgSteps(device, slope, {
    times(direction) {
      using effect = forward(direction)
      return back(effect)
    },
    precondition: used,
    maxSteps: maxSteps,
    tolerance: 1e-3,
    isDone: (_step, _decrease, total) => misfit - total <= tolerance * misfit,
  })
  for (let stop; ;) {
    const step = await steps.next(stop)
    if (step.done) {
      using correction = step.value.solution
      return device.addScaled(unknowns, -1, correction)
    }
    stop = yield { done: step.value, total: maxSteps }
  }
}
