import { DeviceSums, type DeviceArray, type Scalar } from '../device/array'

// A differentiable cost, as every optimiser sees it. Arrays returned are new ones.

export type Images = readonly DeviceArray[]

export type OwnedImages = Images & Disposable

/** f(α) = Ψ(x + α d), where that needs no further projection. */
export interface CostLine extends Disposable {
  /** Adds f'(α) to `sums`, and the curvature of the parabola that the cost offers as its model there. */
  addSlope(sums: DeviceSums, length: Scalar): void
  /** `images` must be x + α d. */
  pointAt(length: Scalar, images: Images): Promise<SmoothPoint>
}

/** A cost at some images, which must not change while it is in use. */
export interface SmoothPoint extends Disposable {
  readonly value: number
  gradient(): OwnedImages
  /** The Hessian times a direction, or Fisher's information, which is never negative. */
  curve(direction: Images, fisher: boolean): OwnedImages
  along?(direction: Images): CostLine
  /** The change that one sweep of coordinate descent makes, on the cost's quadratic model. */
  sweep?(gradient: Images): Promise<OwnedImages>
}

export interface TwiceSmoothCost {
  at(images: Images): Promise<SmoothPoint>
}
