import { combined } from '../costs/operators/algebra'
import type { Images, OwnedImages } from '../costs/smooth'
import { finished } from '../data/progress'
import { together, type DeviceArray } from '../device/array'
import type { Device } from '../device/device'

/** H x = b, for a symmetric H. Both functions return new vectors. */
export interface LinearSystem<Vector = DeviceArray, Made = Vector> {
  times(direction: Vector): Made
  /** M⁻¹ as a function, or its diagonal. An element that it always sets to 0 stays 0, and its equation is left out. */
  readonly precondition?: Vector | ((residual: Vector) => Made | Promise<Made>)
  readonly maxSteps: number
  /** It stops once the residual has fallen to this share of b. */
  readonly tolerance?: number
  /** Another reason to stop, from the fall of xᵀHx / 2 - bᵀx in this step and in all so far. */
  isDone?(step: number, decrease: number, totalDecrease: number): boolean
}

type CgSteps<Vector> = AsyncGenerator<number, { solution: Vector; steps: number }, boolean | undefined>

/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel) for H x = b, from x = 0, where x is a stack of images:
 *
 *     z = M⁻¹ r,   d ← z + (rᵀz / previous rᵀz) d,   α = rᵀz / dᵀHd,   x ← x + α d,   r ← r − α H d
 *
 * with the residual r = b − H x. It leaves at a direction d along which H is not positive. It yields the steps done,
 * and stops early when given true.
 */
export async function* stackedCgSteps(
  device: Device,
  rightSide: Images,
  { times, precondition, maxSteps, tolerance = 0, isDone }: LinearSystem<Images, OwnedImages>,
): CgSteps<OwnedImages> {
  const zeros = () => together(rightSide.map(({ shape }) => device.zeros(shape)))
  const solution = zeros()
  using residual = together(rightSide.map((part) => device.copy(part)))
  using direction = zeros()
  const applyPreconditioner = () =>
    typeof precondition === 'function'
      ? precondition(residual)
      : together(
          residual.map((part, m) =>
            device.map((x) => x.part.times(x.diagonal ?? 1), { part, diagonal: precondition?.[m] }),
          ),
        )

  let [steps, lastProduct, enough, totalDecrease] = [0, Infinity, 0, 0]
  while (steps < maxSteps) {
    using preconditioned = await applyPreconditioner()
    const [product, squares] = await device.reduce(
      'sum',
      (x) => [
        combined(x.residual, x.preconditioned),
        combined(
          x.residual.map((part) => part.squared()),
          x.preconditioned.map((part) => part.above(0).plus(part.below(0))),
        ),
      ],
      { residual, preconditioned },
    )
    if (steps === 0) enough = tolerance ** 2 * squares
    if (!(product > 0 && squares > enough)) break
    device.updateMany(direction, (x) => x.preconditioned.map((part, m) => part.plus(x.direction[m].times(x.kept))), {
      preconditioned,
      direction,
      kept: product / lastProduct,
    })
    using hessianProduct = times(direction)
    const curvature = await device.sum((x) => combined(x.direction, x.hessianProduct), { direction, hessianProduct })
    const length = product / curvature
    if (!(length > 0 && length < Infinity)) break
    solution.forEach((part, m) => device.addScaled(part, length, direction[m]))
    residual.forEach((part, m) => device.addScaled(part, -length, hessianProduct[m]))
    lastProduct = product
    totalDecrease += (length * product) / 2
    steps++
    if (isDone?.(steps, (length * product) / 2, totalDecrease) || (yield steps)) break
  }
  return { solution, steps }
}

/** The same for one image. */
export async function* linearCgSteps(
  device: Device,
  rightSide: DeviceArray,
  system: LinearSystem,
): CgSteps<DeviceArray> {
  const { times, precondition } = system
  const { solution, steps } = yield* stackedCgSteps(device, [rightSide], {
    ...system,
    times: ([direction]) => together([times(direction)]),
    precondition:
      typeof precondition === 'function'
        ? async ([residual]) => together([await precondition(residual)])
        : precondition && [precondition],
  })
  return { solution: solution[0], steps }
}

export const linearCg = (device: Device, rightSide: DeviceArray, system: LinearSystem) =>
  finished(linearCgSteps(device, rightSide, system))
