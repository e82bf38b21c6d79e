import { finished } from '../data/progress'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'

/** H x = b, for a symmetric H that is nowhere negative. Both functions return new arrays. */
export interface LinearSystem {
  times(direction: DeviceArray): DeviceArray
  /** M⁻¹ as a function, or its diagonal. An element that it always sets to 0 stays 0, and its equation is left out. */
  readonly precondition?: DeviceArray | ((residual: DeviceArray) => DeviceArray | Promise<DeviceArray>)
  readonly mostSteps: number
  /** It stops once the residual has fallen to this share of b. */
  readonly tolerance?: number
  /** Another reason to stop, from the fall of xᵀHx / 2 - bᵀx in this step and in all so far. */
  isDone?(step: number, decrease: number, totalDecrease: number): boolean
}

/** Preconditioned conjugate gradients from x = 0. It yields the steps done, and stops early when given true. */
export async function* linearCgSteps(
  device: Device,
  rightSide: DeviceArray,
  { times, precondition, mostSteps, tolerance = 0, isDone }: LinearSystem,
): AsyncGenerator<number, { solution: DeviceArray; steps: number }, boolean | undefined> {
  const solution = device.zeros(rightSide.shape)
  using residual = device.copy(rightSide)
  using direction = device.zeros(rightSide.shape)
  const preconditioned = () =>
    typeof precondition === 'function'
      ? precondition(residual)
      : device.map((x) => x.residual.times(x.precondition ?? 1), { residual, precondition })

  let [steps, lastProduct, enough, totalDecrease] = [0, Infinity, 0, 0]
  while (steps < mostSteps) {
    using guided = await preconditioned()
    const [product, squares] = await device.reduce(
      'sum',
      (x) => [x.residual.times(x.guided), x.residual.squared().times(x.guided.above(0).plus(x.guided.below(0)))],
      { residual, guided },
    )
    if (steps === 0) enough = tolerance ** 2 * squares
    if (!(product > 0 && squares > enough)) break
    const kept = product / lastProduct
    device.update(direction, (x) => x.guided.plus(x.direction.times(x.kept)), { guided, direction, kept })
    using hessianProduct = times(direction)
    const length = product / (await device.dot(direction, hessianProduct))
    if (!(length > 0 && length < Infinity)) break
    device.addScaled(solution, length, direction)
    device.addScaled(residual, -length, hessianProduct)
    lastProduct = product
    totalDecrease += (length * product) / 2
    steps++
    if (isDone?.(steps, (length * product) / 2, totalDecrease) || (yield steps)) break
  }
  return { solution, steps }
}

export const linearCg = (device: Device, rightSide: DeviceArray, system: LinearSystem) =>
  finished(linearCgSteps(device, rightSide, system))
