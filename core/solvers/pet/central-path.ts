import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { total } from '../../device/formula/value'

/** A cubic. */
const MAX_POINTS = 4

/** The latest solutions of the barrier problem, as a polynomial in μ that predicts the next one. */
export class CentralPath implements Disposable {
  private readonly points: { mu: number; image: DeviceArray }[] = []

  constructor(private readonly device: Device) {}

  add(mu: number, image: DeviceArray): void {
    this.points.push({ mu, image: this.device.copy(image) })
    if (this.points.length > MAX_POINTS) this.points.shift()!.image[Symbol.dispose]()
  }

  /** The move from the latest solution to the one predicted for `mu`, once there are two to go by. */
  moveTo(mu: number): DeviceArray | undefined {
    const { points } = this
    if (points.length < 2) return undefined
    const lagrange = (own: number) =>
      points.reduce(
        (product, other) => (other.mu === own ? product : (product * (mu - other.mu)) / (own - other.mu)),
        1,
      )
    const earlier = points.slice(0, -1).map((point) => ({ image: point.image, factor: lagrange(point.mu) }))
    return this.device.map((x) => total(x.earlier.map(({ image, factor }) => image.minus(x.latest).times(factor))), {
      earlier,
      latest: points.at(-1)!.image,
    })
  }

  [Symbol.dispose](): void {
    for (const { image } of this.points) image[Symbol.dispose]()
  }
}
