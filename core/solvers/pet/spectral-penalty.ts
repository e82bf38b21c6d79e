import { clamp } from '../../base/numbers'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, min } from '../../device/formula/value'

/** With one image step for each dual step, the rule diverges unless it is held near its start and then frozen. */
const MAX_FACTOR = 10
const LAST_ITERATION = 100
const MIN_CORRELATION = 0.2

/** The curvature that changes p of a variable and q of its slope imply, or nothing if they are not in line. */
export function spectralEstimate(pp: number, pq: number, qq: number): number | undefined {
  if (!(pq > MIN_CORRELATION * Math.sqrt(pp * qq))) return undefined
  const steepestDescent = qq / pq
  const minimumGradient = pq / pp
  return 2 * minimumGradient > steepestDescent ? minimumGradient : steepestDescent - minimumGradient / 2
}

/** Ax, the intermediate multiplier λ̂, and z + λ. */
export type AdmmState = readonly [projection: DeviceArray, intermediate: DeviceArray, split: DeviceArray]

/**
 * Adapts ADMM's penalty on every second iteration: ρ = √(ab), where a and b are the `spectralEstimate`s of the changes
 * (ΔAx, -Δλ̂) and (Δz, Δλ). z is the split, λ its multiplier, and λ̂ the multiplier that the old z would give. Where only
 * one estimate holds, ρ is that one.
 *
 * Xu, Figueiredo and Goldstein's rule (2016), which Lim, Dewaraja and Fessler cite.
 */
export class SpectralPenalty implements Disposable {
  private previous?: readonly DeviceArray[] & Disposable

  constructor(
    private readonly device: Device,
    private readonly first: number,
  ) {}

  isDue = (iteration: number): boolean => iteration % 2 === 1 && iteration <= LAST_ITERATION

  async adapted(penalty: number, current: AdmmState): Promise<number> {
    const { previous } = this
    if (!previous) {
      this.previous = together(current.map((part) => this.device.copy(part)))
      return penalty
    }
    const sums = await this.device.reduce(
      'sum',
      (x) =>
        [
          [x.current[0].minus(x.previous[0]), x.previous[1].minus(x.current[1])],
          [max(x.current[2], 0).minus(max(x.previous[2], 0)), min(x.current[2], 0).minus(min(x.previous[2], 0))],
        ].flatMap(([p, q]) => [p.squared(), p.times(q), q.squared()]),
      { current, previous },
    )
    this.device.updateMany(previous, (x) => x.current, { current })
    const [a, b] = [0, 3].map((at) => spectralEstimate(sums[at], sums[at + 1], sums[at + 2]))
    const estimate = a && b ? Math.sqrt(a * b) : (a ?? b ?? penalty)
    return clamp(estimate, this.first / MAX_FACTOR, this.first * MAX_FACTOR)
  }

  [Symbol.dispose](): void {
    this.previous?.[Symbol.dispose]()
  }
}
