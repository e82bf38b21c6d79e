import { range, sum } from '../../base/numbers'
import { FWHM_PER_SIGMA } from '../../base/numerics/normal'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { total } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { alongAxis } from './neighbours'

/** In voxels. A wider Gaussian is made by repeating a narrower one. */
const WIDEST_SIGMA = 2.5

/** The weights of neighbours 1, 2, ... voxels away, with exactly this variance however narrow it is. */
function sideTaps(sigma: number): number[] {
  const bell = range(Math.ceil(3.5 * sigma)).map((step) => Math.exp((1 - (step + 1) ** 2) / (2 * sigma ** 2)))
  const variance = 2 * sum(bell.map((weight, step) => weight * (step + 1) ** 2))
  return bell.map((weight) => (weight * sigma ** 2) / variance)
}

/**
 * A new image, smoothed by a Gaussian of this FWHM in mm. Each pass moves activity between pairs of voxels, so it keeps
 * both the sum and a flat image, up to the grid's faces, and is its own transpose.
 */
export function blurred(device: Device, grid: Grid, image: DeviceArray, fwhm: number): DeviceArray {
  let result: DeviceArray | undefined
  for (const axis of range(3).filter((axis) => fwhm > 0 && grid.size[axis] > 1)) {
    const sigma = Math.min(fwhm / FWHM_PER_SIGMA / grid.voxel[axis], grid.size[axis])
    const passes = Math.ceil((sigma / WIDEST_SIGMA) ** 2)
    const taps = sideTaps(Math.max(sigma / Math.sqrt(passes), 1e-3))
    for (let pass = 0; pass < passes; pass++) {
      using earlier = result
      result = device.map(
        ({ source, taps }) =>
          source.plus(
            total(
              taps.flatMap((tap, step) =>
                [step + 1, -step - 1].map((way) => source.neighbour(alongAxis(axis, way)).minus(source).times(tap)),
              ),
            ),
          ),
        { source: earlier ?? image, taps },
      )
    }
  }
  return result ?? device.copy(image)
}
