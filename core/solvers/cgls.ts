import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device, Projector } from '../device/device'
import { ratioOrZero } from '../device/formula/value'

/**
 * CGLS (Hestenes and Stiefel): minimises ‖Ax - b‖² / 2 from `start` or x = 0. `residual` holds b, and is overwritten.
 *
 *     s = Aᵀr,   d ← s + (‖s‖² / ‖s₋‖²) d,   α = ⟨Ad, r⟩ / ‖Ad‖²,   x ← x + α d,   r ← r - α Ad
 *
 * A is the projector, b the line integrals, r = b - Ax the residual, d the direction, and s₋ the last iteration's s.
 */
export async function* cgls(
  device: Device,
  projector: Projector,
  residual: DeviceArray,
  iterations: number,
  start?: DeviceArray,
): Steps<DeviceArray> {
  const image = start ?? device.zeros(projector.volumeShape)
  if (start) {
    using explained = projector.forward(start)
    device.addScaled(residual, -1, explained)
  }
  using direction = device.zeros(image.shape)
  let lastSquare = device.sums()
  for (let done = 1; done <= iterations; done++) {
    using descent = projector.back(residual)
    using previousSquare = lastSquare
    const square = (lastSquare = device.addUp(device.sums(), (x) => [x.descent.squared()], { descent }))
    device.update(direction, (x) => x.descent.plus(x.direction.times(ratioOrZero(x.square[0], x.previousSquare[0]))), {
      descent,
      direction,
      square,
      previousSquare,
    })
    using change = projector.forward(direction)
    // The exact line minimum. It equals the textbook step, but cannot raise the cost once rounding has set in.
    using line = device.addUp(device.sums(2), (x) => [x.change.times(x.residual), x.change.squared()], {
      change,
      residual,
    })
    device.update(image, (x) => x.image.plus(x.direction.times(ratioOrZero(x.line[0], x.line[1]))), {
      image,
      direction,
      line,
    })
    using cost = device.sums()
    device.updateMany(
      [residual],
      (x) => {
        const left = x.residual.minus(x.change.times(ratioOrZero(x.line[0], x.line[1])))
        return [left, left.squared().over(2)]
      },
      { residual, change, line },
      cost,
    )
    if (yield { done, total: iterations, cost: await cost.total(), image }) break
  }
  lastSquare[Symbol.dispose]()
  return image
}
