import { Differences } from '../costs/total-variation'
import type { Problem } from '../data/problem'
import type { DeviceArray } from '../device/array'
import { sqrt, ratioOrZero, select, max } from '../device/formula/value'

const TV_STEPS = 20

/** Each step is `share` of the distance from `previous` to `image`. Its length is found on the device. */
export function descendTotalVariation(
  { device, grid }: Problem,
  image: DeviceArray,
  previous: DeviceArray,
  { share, level, floor }: { share: number; level: number; floor: number },
) {
  const differences = new Differences(grid)
  if (differences.count === 0) return
  using change = device.addUp(device.sums(), (x) => [x.image.minus(x.previous).squared()], { image, previous })
  // `previous` has served, and its memory takes the gradient.
  const gradient = previous
  for (let step = 0; step < TV_STEPS; step++) {
    using square = device.sums()
    device.updateMany(
      [gradient],
      (x) => {
        const slope = differences.variationGradient(x.image, x.softness)
        return [slope, slope.squared()]
      },
      { image, softness: 1e-4 * level },
      square,
    )
    device.update(
      image,
      (x) => {
        const size = x.share.times(sqrt(ratioOrZero(x.change[0], x.square[0])))
        return select(x.image.above(0), max(x.image.minus(x.gradient.times(size)), x.floor), 0)
      },
      { image, gradient, change, square, share, floor },
    )
  }
}
