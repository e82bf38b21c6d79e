import type { LangePrior } from '../../costs/pet/lange-prior'
import { curvatureOf, meanOf, type PoissonCost } from '../../costs/pet/poisson'
import type { EmptyLines } from '../../costs/pet/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { log, ratioOrZero, select, type Value } from '../../device/formula/value'
import { linearCg } from '../linear-cg'

/** f(θ) = the Poisson cost + γ R(θ) */
export interface Posterior {
  readonly cost: PoissonCost
  /** In sparse mode `cost` has only the bins with counts, and this stands for the rest. They add no curvature. */
  readonly empty?: EmptyLines
  readonly prior: LangePrior
  /** γ */
  readonly weight: number
  readonly knee: number
  /** The typical entry of each row of A, so that a back projection can stand in for one with squared entries. */
  readonly entries: DeviceArray
}

const TO_BOUNDARY = 0.9995
const FLAT_SLOPE = 0.05
const MAX_SEARCH_STEPS = 20
const MAX_CG_STEPS = 30

/**
 * Truncated Newton steps on the barrier function F(θ) = f(θ) - μ Σ ln θ, where θ is the image and λ its multipliers:
 *
 *     (∇²f + diag(λ / θ)) p = μ / θ - ∇f      (41); with λ = μ / θ it is (24)
 *     θ ← θ + αp                              α near the minimum of F along p, and short of the boundary
 *
 * Conjugate gradients find p, preconditioned by the diagonal (26) and ended by (22). It updates `image` in place; voxels
 * at 0 take no part. The equations are Johnson and Sofer's: see `interiorPoint`.
 */
export class BarrierNewton implements Disposable {
  /** ∇f */
  readonly gradient: DeviceArray
  private readonly projection: DeviceArray

  constructor(
    private readonly device: Device,
    readonly image: DeviceArray,
    private readonly posterior: Posterior,
  ) {
    this.projection = posterior.cost.project(image)
    this.gradient = device.zeros(image.shape)
    this.refreshGradient()
  }

  private get voxels() {
    const { weight, knee } = this.posterior
    return { image: this.image, weight, knee }
  }

  /** f, and Σ ln θ */
  async value(): Promise<{ cost: number; logs: number }> {
    const { cost, empty, prior, weight } = this.posterior
    const [roughness, logs, unseen] = await this.device.reduce(
      'sum',
      (x) => [prior.value(x.image, x.knee), select(x.image.above(0), log(x.image), 0), x.image.times(x.empty ?? 0)],
      { ...this.voxels, empty: empty?.sensitivity },
    )
    return { cost: (await cost.value(this.projection)) + unseen + (empty?.background ?? 0) + weight * roughness, logs }
  }

  /**
   * Solves (∇²f + D) p = -∇F roughly, where D = λ / θ. Voxels at or below `active` are left out of the conjugate
   * gradients, whose conditioning they would spoil, and then follow from the others.
   */
  async direction(mu: number, multipliers: DeviceArray, active = 0): Promise<DeviceArray> {
    const { device, projection, gradient, voxels } = this
    const { cost, prior, entries } = this.posterior
    const inputs = { ...voxels, multipliers, active }
    const barrier = (x: { multipliers: Value; image: Value }) => ratioOrZero(x.multipliers, x.image)
    const times = (vector: DeviceArray) => {
      const data = cost.hessianTimes(projection, vector)
      return device.update(
        data,
        (x) =>
          x.data.plus(prior.hessianTimes(x.image, x.knee, x.vector).times(x.weight)).plus(barrier(x).times(x.vector)),
        { ...inputs, data, vector },
      )
    }
    using diagonal = this.dataDiagonal(entries)
    using preconditioner = device.map(
      (x) => {
        const whole = x.diagonal.plus(prior.hessianDiagonal(x.image, x.knee).times(x.weight)).plus(barrier(x))
        return ratioOrZero(x.image.above(x.active), whole)
      },
      { ...inputs, diagonal },
    )
    using downhill = device.map((x) => ratioOrZero(x.mu, x.image).minus(x.gradient), { ...voxels, mu, gradient })
    const { solution: direction } = await linearCg(device, downhill, {
      times,
      precondition: preconditioner,
      maxSteps: MAX_CG_STEPS,
      isDone: (step, decrease, totalDecrease) => decrease <= totalDecrease / (2 * step),
    })
    if (active === 0) return direction
    using pull = times(direction)
    return device.update(
      direction,
      (x) => select(x.image.above(x.active), x.direction, ratioOrZero(x.downhill.minus(x.pull), barrier(x))),
      { ...inputs, direction, downhill, pull },
    )
  }

  /** Moves to near the least F along `direction`, by Newton's method inside a bracket. Returns the step. */
  async descend(mu: number, direction: DeviceArray, toBoundary = TO_BOUNDARY): Promise<number> {
    const { device, image } = this
    using move = this.posterior.cost.project(direction)
    const [first] = await this.slopes(mu, direction, move, 0)
    if (!(first < 0)) return 0
    const steepest = await device.max((x) => ratioOrZero(x.direction.negated(), x.image), { image, direction })
    const maxStep = toBoundary / Math.max(steepest, 1e-3)
    let low = 0
    let high = maxStep
    let step = Math.min(1, maxStep)
    for (let trial = 1; trial <= MAX_SEARCH_STEPS; trial++) {
      const [slope, curvature] = await this.slopes(mu, direction, move, step)
      if (Math.abs(slope) <= -FLAT_SLOPE * first || (slope < 0 && step === maxStep)) break
      if (slope < 0) low = step
      else high = step
      const newton = step - slope / curvature
      step = trial === MAX_SEARCH_STEPS ? low : newton > low && newton < high ? newton : (low + high) / 2
    }
    device.addScaled(image, step, direction)
    device.addScaled(this.projection, step, move)
    this.refreshGradient()
    return step
  }

  [Symbol.dispose](): void {
    for (const array of [this.gradient, this.projection]) array[Symbol.dispose]()
  }

  private dataDiagonal(entries: DeviceArray): DeviceArray {
    const { cost } = this.posterior
    using bins = this.device.map((x) => curvatureOf(x).times(x.entries), { ...cost.bins(this.projection), entries })
    return cost.data.projector.back(bins)
  }

  private refreshGradient(): void {
    const { cost, prior } = this.posterior
    using data = cost.gradient(this.projection)
    this.device.update(
      this.gradient,
      (x) => select(x.image.above(0), x.data.plus(prior.gradient(x.image, x.knee).times(x.weight)), 0),
      { ...this.voxels, data },
    )
  }

  /** F' and F'' along `direction`, a `step` away. They need no projection. */
  private async slopes(mu: number, direction: DeviceArray, move: DeviceArray, step: number): Promise<number[]> {
    const { device } = this
    const { cost, empty, prior } = this.posterior
    const bins = await device.reduce(
      'sum',
      (x) => {
        const movedBin = { ...x, projection: x.projection.plus(x.move.times(x.step)) }
        return [
          x.move.minus(ratioOrZero(x.counts, meanOf(movedBin)).times(x.move)),
          curvatureOf(movedBin).times(x.move.squared()),
        ]
      },
      { ...cost.bins(this.projection), move, step },
    )
    using image = device.addScaled(device.copy(this.image), step, direction)
    const voxels = await device.reduce(
      'sum',
      (x) => {
        const share = ratioOrZero(x.direction, x.image)
        const along = x.direction.times(x.weight)
        return [
          prior
            .gradient(x.image, x.knee)
            .times(along)
            .minus(share.times(x.mu))
            .plus(x.direction.times(x.empty ?? 0)),
          prior.hessianTimes(x.image, x.knee, x.direction).times(along).plus(share.squared().times(x.mu)),
        ]
      },
      { ...this.voxels, image, direction, mu, empty: empty?.sensitivity },
    )
    return bins.map((part, order) => part + voxels[order])
  }
}
