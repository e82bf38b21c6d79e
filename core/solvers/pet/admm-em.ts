import { range } from '../../base/numbers'
import type { EmissionSubset } from '../../costs/pet/problem'
import type { Differences } from '../../costs/total-variation'
import type { Steps } from '../../data/problem'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { abs, clamp, max, ratioOrZero, total, type Value } from '../../device/formula/value'

export interface AdmmEmOptions {
  /** Its counts may be negative. */
  readonly data: EmissionSubset
  /** 1 / variance of each bin. */
  readonly weights: DeviceArray
  readonly differences: Differences
  /** β */
  readonly weight: number
  /** ρ */
  readonly penalty: number
  readonly iterations: number
  /** The most image updates in an iteration: 1 is the simplified method, and more the greedy one. */
  readonly updates: number
  /** Either loop ends once the image moves by less than this share. */
  readonly tolerance?: number
}

/** Added to both the counts and the background, it leaves the cost as it is and keeps the update positive. */
const lift = (counts: Value) => max(counts.negated(), 0)

/**
 * Lowers Σ w (Ax + r - y)² + ρ ‖Rx + C‖² / 2 over x ≥ 0 (10), in place. With R = R⁺ - R⁻ and C = C⁺ - C⁻ split by sign,
 * a = R⁺x + C⁺ and b = R⁻x + C⁻, the update (22) is
 *
 *     x ← x · (Aᵀwy + ρ/2 · (R⁺ + R⁻)ᵀ(a + b)) / (Aᵀw(Ax + r) + ρ (R⁺ᵀa + R⁻ᵀb))
 *
 * The symbols and the source are those of `admmEm`.
 */
export class MultiplicativeUpdate implements Disposable {
  private readonly projection: DeviceArray
  private readonly measured: DeviceArray

  constructor(
    private readonly device: Device,
    private readonly image: DeviceArray,
    private readonly options: Pick<AdmmEmOptions, 'data' | 'weights' | 'differences' | 'penalty'>,
  ) {
    const { data, weights } = options
    this.projection = data.projector.forward(image)
    using weighted = device.map((x) => max(x.counts, 0).times(x.weights), { counts: data.counts, weights })
    this.measured = data.projector.back(weighted)
  }

  private get bins() {
    const { data, weights } = this.options
    return { counts: data.counts, background: data.background, projection: this.projection, weights }
  }

  misfit(): Promise<number> {
    return this.device.sum((x) => x.projection.plus(x.background).minus(x.counts).squared().times(x.weights), this.bins)
  }

  /** Minimises a separable bound. `signed` is a - b and `sizes` is a + b. */
  step(offsets: readonly DeviceArray[]): void {
    const { device, image, projection, measured } = this
    const { data, differences, penalty } = this.options
    using means = device.map((x) => x.projection.plus(x.background).plus(lift(x.counts)).times(x.weights), this.bins)
    using predicted = data.projector.back(means)
    const parts = { image, offsets }
    using signed = together(device.mapMany((x) => differences.of(x.image).map((d, k) => d.plus(x.offsets[k])), parts))
    using sizes = together(
      device.mapMany((x) => differences.sums(x.image).map((sum, k) => sum.plus(abs(x.offsets[k]))), parts),
    )
    device.update(
      image,
      (x) => {
        const both = differences.transposedSums(x.sizes)
        const own = max(both.plus(differences.transposed(x.signed)), 0)
        const gain = x.measured.plus(both.times(x.half))
        return x.image.times(ratioOrZero(gain, x.predicted.plus(own.times(x.half))))
      },
      { image, measured, predicted, signed, sizes, half: penalty / 2 },
    )
    data.projector.forward(
      image,
      device.update(projection, () => 0, {}),
    )
  }

  [Symbol.dispose](): void {
    for (const array of [this.projection, this.measured]) array[Symbol.dispose]()
  }
}

/**
 * ADMM-EM: minimises Σ w (Ax + r - y)² + β ‖Rx‖₁ over x ≥ 0 (2), (3). y is the counts, r their background, w their
 * weights, and R takes differences. With the split V = Rx, its scaled multiplier μ and the penalty ρ:
 *
 *     V ← Rx + μ, shrunk towards 0 by β / ρ
 *     x ← one or more steps of `MultiplicativeUpdate`, with C = μ - V
 *     μ ← μ + Rx - V
 *
 * It updates `image` in place, and a voxel that starts at 0 stays there.
 *
 * Teng, Sun, Guo and Kang, "ADMM-EM method for L1-norm regularized weighted least squares PET reconstruction" (2016),
 * Algorithms 1, 3 (greedy) and 4 (simplified).
 */
export async function* admmEm(device: Device, image: DeviceArray, options: AdmmEmOptions): Steps<DeviceArray> {
  const { differences, weight, penalty, iterations, updates, tolerance = 1e-4 } = options
  const threshold = weight / penalty
  using update = new MultiplicativeUpdate(device, image, options)
  // C = μ - V. The dual step, μ + Rx - V, is then Rx + C.
  using offsets = together(range(differences.count).map(() => device.zeros(image.shape)))

  async function hasSettled(previous: DeviceArray): Promise<boolean> {
    const sizes = (x: { image: Value; previous: Value }) => [x.image.minus(x.previous).squared(), x.previous.squared()]
    const [move, length] = await device.reduce('sum', sizes, { image, previous })
    return move <= tolerance ** 2 * length
  }

  for (let iteration = 1; iteration <= iterations; iteration++) {
    device.updateMany(
      offsets,
      (x) =>
        differences.of(x.image).map((difference, axis) => {
          const dual = difference.plus(x.offsets[axis]).times(x.begun)
          return clamp(difference.plus(dual), x.threshold.negated(), x.threshold).minus(difference)
        }),
      { image, offsets, threshold, begun: Number(iteration > 1) },
    )
    using outer = device.copy(image)
    for (let remaining = updates; remaining > 0; remaining--) {
      using inner = remaining > 1 ? device.copy(image) : undefined
      update.step(offsets)
      if (inner && (await hasSettled(inner))) break
    }
    const variation = await device.sum((x) => total(differences.of(x.image).map(abs)), { image })
    const cost = (await update.misfit()) + weight * variation
    if ((yield { done: iteration, total: iterations, cost, image }) || (await hasSettled(outer))) break
  }
  return image
}
