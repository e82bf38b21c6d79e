import { mean, median, spread } from '../../base/numbers'
import { blurred } from '../../costs/operators/blur'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { max, ratioOrZero, select } from '../../device/formula/value'
import { downloadVolume } from '../../device/layout'
import type { Grid } from '../../geometry/grid'

/** FWHM in voxels: of the patch whose power is judged, and of the detail that is too coarse to be taken away. */
const [PATCH, COARSE] = [5.9, 4.7]
/** Noise stays under this many times its typical power. */
const MAX_POWER = 1.7
/** The rest stays as grain, and takes as large a share off the network's own errors. */
const SHARE = 0.85

/**
 * Gives back, in place, what a network took from `noisy` that does not look like noise. Where it took far more than
 * elsewhere, it mistook fine structure for noise. And what is coarse would move the means of regions.
 */
export async function giveBackStructure(device: Device, grid: Grid, noisy: DeviceArray, denoised: DeviceArray) {
  const slice: Grid = { ...grid, size: [grid.size[0], grid.size[1], 1], voxel: [1, 1, 1] }
  using taken = device.map((x) => x.noisy.minus(x.denoised), { noisy, denoised })
  using squares = device.map((x) => x.taken.squared(), { taken })
  using power = blurred(device, slice, squares, PATCH)

  const [values, powers] = [await downloadVolume(denoised), await downloadVolume(power)]
  const level = mean(values)
  const inObject = spread(values.length, 100_003).filter((at) => values[at] > level)
  const most = inObject.length > 0 ? MAX_POWER * median(inObject.map((at) => powers[at])) : 0
  device.update(taken, (x) => x.taken.times(SHARE).times(ratioOrZero(x.most, max(x.power, x.most))), {
    taken,
    power,
    most,
  })

  using coarse = blurred(device, slice, taken, COARSE)
  device.update(denoised, (x) => select(x.noisy, x.noisy.minus(x.taken).plus(x.coarse), 0), { noisy, taken, coarse })
}
