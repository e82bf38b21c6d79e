import { combined } from '../../costs/operators/algebra'
import type { CostLine, Images, OwnedImages, SmoothPoint, TwiceSmoothCost } from '../../costs/smooth'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import type { Value } from '../../device/formula/value'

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

const ARMIJO = 1e-4
const MAX_HALVINGS = 30
/** A line search ends once the slope has fallen to this share. */
const FLAT = 0.02
/** Slopes still show the way when float32 hides a step's gain in the cost, so such a step may seem to lose this share. */
const ROUNDING = 1e-6

/**
 * Minimises f(α) = Ψ(x + α d) (§11.6). The first step, α = -f′(0) / f″(0), goes to the foot of the cost's own parabola.
 * Later ones are secants of f′, kept within a bracket.
 */
async function lineMinimum(line: CostLine, steps: number): Promise<number> {
  const first = await line.slopeAt(0)
  let low = { length: 0, slope: first.slope }
  let last = low
  let high = Infinity
  let length = -first.slope / first.curvature
  for (let step = 1; step < steps; step++) {
    const { slope } = await line.slopeAt(length)
    if (Math.abs(slope) <= -FLAT * first.slope) break
    const secant = length - (slope * (length - last.length)) / (slope - last.slope)
    last = { length, slope }
    if (slope < 0) low = last
    else high = length
    const farthest = Math.min(high, 8 * length)
    length = secant > low.length && secant < farthest ? secant : (low.length + farthest) / 2
  }
  return length
}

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
  mix(...terms: (readonly [number, Images])[]): OwnedImages {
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
  descend(from: Iterate, direction: Images, guess?: number): Promise<Move | undefined> {
    const { value, along } = from.point
    const first = async (line?: CostLine) =>
      line ? lineMinimum(line, this.lineSteps) : (guess ?? this.newtonLength(from, direction))
    return this.backtrack(from, direction, first, value + (along ? ROUNDING * Math.abs(value) : 0))
  }

  /** Armijo's rule: halves α until Ψ(x + α d) <= ceiling + ARMIJO α ⟨g, d⟩. Nothing, if d is uphill or rounding hides the fall. */
  async backtrack(
    from: Iterate,
    direction: Images,
    first: number | ((line?: CostLine) => Promise<number>),
    ceiling = from.point.value,
  ): Promise<Move | undefined> {
    const slope = await this.dot(from.gradient, direction)
    if (!(slope < 0)) return undefined
    using line = from.point.along?.(direction)
    let length = typeof first === 'number' ? first : await first(line)
    for (let halving = 0; halving < MAX_HALVINGS && length > 0 && length < Infinity; halving++, length /= 2) {
      const images = this.mix([1, from.images], [length, direction])
      const to = line ? new Iterate(images, await line.pointAt(length, images)) : await this.at(images)
      if (to.point.value <= ceiling + ARMIJO * length * slope) return { to, length }
      to[Symbol.dispose]()
    }
    return undefined
  }
}
