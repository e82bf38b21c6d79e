import { clamp } from '../../base/numbers'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, min } from '../../device/formula/value'

/** With one image step for each dual step, the rule diverges unless it is held near its start and then frozen. */
const WIDEST_FACTOR = 10
const LAST_ITERATION = 100
const MIN_CORRELATION = 0.2

/** The curvature that changes p of a variable and q of its slope imply, or nothing if they are not in line. */
export function spectralEstimate(pp: number, pq: number, qq: number): number | undefined {
  if (!(pq > MIN_CORRELATION * Math.sqrt(pp * qq))) return undefined
  const [steepest, leastGradient] = [qq / pq, pq / pp]
  return 2 * leastGradient > steepest ? leastGradient : steepest - leastGradient / 2
}

/** Ax, the intermediate multiplier λ̂, and z + λ. */
export type AdmmState = readonly [projection: DeviceArray, intermediate: DeviceArray, split: DeviceArray]

/** Xu, Figueiredo and Goldstein's choice of ADMM's penalty ρ from the curvatures of the dual problem. */
export class SpectralPenalty implements Disposable {
  private last?: readonly DeviceArray[] & Disposable

  constructor(
    private readonly device: Device,
    private readonly first: number,
  ) {}

  isDue = (iteration: number): boolean => iteration % 2 === 1 && iteration <= LAST_ITERATION

  async adapted(penalty: number, now: AdmmState): Promise<number> {
    const { last } = this
    if (!last) {
      this.last = together(now.map((part) => this.device.copy(part)))
      return penalty
    }
    const sums = await this.device.reduce(
      'sum',
      (x) =>
        [
          [x.now[0].minus(x.last[0]), x.last[1].minus(x.now[1])],
          [max(x.now[2], 0).minus(max(x.last[2], 0)), min(x.now[2], 0).minus(min(x.last[2], 0))],
        ].flatMap(([p, q]) => [p.squared(), p.times(q), q.squared()]),
      { now, last },
    )
    this.device.updateMany(last, (x) => x.now, { now })
    const [a, b] = [0, 3].map((at) => spectralEstimate(sums[at], sums[at + 1], sums[at + 2]))
    const estimate = a && b ? Math.sqrt(a * b) : (a ?? b ?? penalty)
    return clamp(estimate, this.first / WIDEST_FACTOR, this.first * WIDEST_FACTOR)
  }

  [Symbol.dispose](): void {
    this.last?.[Symbol.dispose]()
  }
}
