import type { Steps } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device, Projector } from '../device/device'
import { ratioOrZero } from '../device/formula/value'

/** Conjugate gradients on ‖Ax - data‖² / 2, from an empty image. `residual` holds the data, and is overwritten. */
export async function* cgls(
  device: Device,
  projector: Projector,
  residual: DeviceArray,
  iterations: number,
): Steps<DeviceArray> {
  const image = device.zeros(projector.volumeShape)
  using direction = device.zeros(image.shape)
  let previous = device.sums()
  for (let done = 1; done <= iterations; done++) {
    using descent = projector.back(residual)
    using before = previous
    const slope = (previous = device.addUp(device.sums(), (x) => [x.descent.squared()], { descent }))
    device.update(direction, (x) => x.descent.plus(x.direction.times(ratioOrZero(x.slope[0], x.before[0]))), {
      descent,
      direction,
      slope,
      before,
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
  previous[Symbol.dispose]()
  return image
}
