import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { planeCount, type Scanner } from '../../geometry/pet/scanner'

/** Some views of a sinogram that is in memory. */
export function uploadViewGroup(
  device: Device,
  scanner: Scanner,
  sinogram: Float32Array,
  views: readonly number[],
): DeviceArray {
  const array = device.zeros([views.length, scanner.bins, planeCount(scanner)])
  const length = array.length / views.length
  for (const [index, view] of views.entries())
    array.write(sinogram.subarray(view * length, (view + 1) * length), index * length)
  return array
}
