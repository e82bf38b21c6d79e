import { combined } from '../../costs/operators/algebra'
import type { CostLine, Images, OwnedImages, SmoothPoint, TwiceSmoothCost } from '../../costs/smooth'
import { together, type DeviceArray, type Scalar } from '../../device/array'
import type { Device } from '../../device/device'
import type { Value } from '../../device/formula/value'
import { lineMinimum } from './line-minimum'

/** A diagonal preconditioner P: for each image, one factor or a factor for each voxel. A voxel with 0 never moves. */
export type Scales = readonly (DeviceArray | number)[]

/** Images with their cost. It owns its arrays, and finds the gradient only when asked. */
export class Iterate implements Disposable {
  private found?: OwnedImages

  constructor(
    readonly images: OwnedImages,
    readonly point: SmoothPoint,
  ) {}

  get gradient(): Images {
    return (this.found ??= this.point.gradient())
  }

  [Symbol.dispose](): void {
    for (const part of [this.images, this.point, this.found]) part?.[Symbol.dispose]()
  }
}

export interface Move {
  readonly to: Iterate
  readonly length: number
}

interface Ray {
  readonly from: Iterate
  readonly direction: Images
  readonly line?: CostLine
}

const ARMIJO = 1e-4
const MAX_HALVINGS = 30
/** Slopes still show the way when float32 hides a step's gain in the cost, so such a step may seem to lose this share. */
const ROUNDING = 1e-6

/** What all optimisers are made of: sums of images, the preconditioner, and steps along a line. */
export class Search {
  constructor(
    readonly device: Device,
    private readonly cost: TwiceSmoothCost,
    readonly scales: Scales,
    private readonly lineSteps = 6,
  ) {}

  dot(a: Images, b: Images): Promise<number> {
    return this.device.sum((x) => combined(x.a, x.b), { a, b })
  }

  /** Σ factor · images */
  mix(...terms: (readonly [Scalar, Images])[]): OwnedImages {
    const inputs = { factors: terms.map(([factor]) => factor), parts: terms.map(([, images]) => images) }
    const ofImage = <T>(parts: T[][], m: number) => parts.map((part) => part[m])
    return together(
      this.device.mapMany((x) => x.parts[0].map((_, m) => combined(x.factors, ofImage(x.parts, m))), inputs),
    )
  }

  difference(a: Images, b: Images): OwnedImages {
    return this.mix([1, a], [-1, b])
  }

  /** target += factor · step */
  add(target: Images, factor: number, step: Images): void {
    target.forEach((part, m) => this.device.addScaled(part, factor, step[m]))
  }

  /** -P gradient */
  downhill(gradient: Images): OwnedImages {
    const inputs = { gradient, scales: this.scales }
    return together(this.device.mapMany((x) => x.gradient.map((part, m) => part.times(x.scales[m]).negated()), inputs))
  }

  /** ⟨gradient, P gradient⟩ */
  steepness(gradient: Images): Promise<number> {
    const squares = (parts: Value[]) => parts.map((part) => part.squared())
    return this.device.sum((x) => combined(x.scales, squares(x.gradient)), { gradient, scales: this.scales })
  }

  /** It takes over `images`. */
  async at(images: Images): Promise<Iterate> {
    return new Iterate(together(images), await this.cost.at(images))
  }

  /** The step to the foot of the parabola that Fisher's information gives. */
  async newtonLength(from: Iterate, direction: Images): Promise<number> {
    using hessianProduct = from.point.curve(direction, true)
    return -(await this.dot(from.gradient, direction)) / (await this.dot(direction, hessianProduct))
  }

  /** To the lowest point along a direction. Where that would take a projection for each trial, `guess` is tried first. */
  async descend(from: Iterate, direction: Images, guess?: number): Promise<Move | undefined> {
    const { value, along } = from.point
    if (!along) return this.backtrack(from, direction, guess ?? (await this.newtonLength(from, direction)))
    using line = along(direction)
    using length = await lineMinimum(this.device, line, this.lineSteps)
    return await this.halving({ from, direction, line }, length, value + ROUNDING * Math.abs(value))
  }

  /** Armijo's rule: halves α until Ψ(x + α d) <= ceiling + ARMIJO α ⟨g, d⟩. Nothing, if d is uphill or rounding hides the fall. */
  async backtrack(from: Iterate, direction: Images, first: number, ceiling = from.point.value) {
    using line = from.point.along?.(direction)
    return await this.halving({ from, direction, line }, first, ceiling)
  }

  private async trial({ from, direction, line }: Ray, length: Scalar): Promise<Iterate> {
    const images = this.mix([1, from.images], [length, direction])
    return line ? new Iterate(images, await line.pointAt(length, images)) : this.at(images)
  }

  /**
   * A card stalls only for the first answer, which holds all that the first trial needs. From then on it is given the
   * next trial, or the gradient that follows the last, before the host waits.
   */
  private async halving(ray: Ray, first: Scalar, ceiling: number): Promise<Move | undefined> {
    const { device } = this
    const [slope, firstLength, firstTrial] = await Promise.all([
      this.dot(ray.from.gradient, ray.direction),
      typeof first === 'number' ? first : first.sums.total(),
      this.trial(ray, first),
    ])
    let [to, length] = [firstTrial, firstLength]
    let ahead: Promise<Iterate> | undefined
    const isUsable = slope < 0 && length > 0 && length < Infinity
    const isLowEnough = () => to.point.value <= ceiling + ARMIJO * length * slope
    for (let halvings = 1; isUsable && !isLowEnough() && halvings < MAX_HALVINGS; halvings++) {
      to[Symbol.dispose]()
      const next = ahead ?? this.trial(ray, length / 2)
      length /= 2
      if (device.stallsOnReads) {
        await device.send()
        ahead = this.trial(ray, length / 2)
        ahead.catch(() => undefined)
      }
      to = await next
    }
    const isFound = isUsable && isLowEnough()
    if (isFound && ahead) {
      void to.gradient
      await device.send()
    }
    ;(await ahead)?.[Symbol.dispose]()
    if (isFound) return { to, length }
    to[Symbol.dispose]()
    return undefined
  }
}
