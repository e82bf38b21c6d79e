import type { Device } from '../../core/device/device'

/** ‖x - values‖² / 2 as a smooth cost, for an image `width` voxels wide. */
export function distanceCost(device: Device, values: number[], width = values.length) {
  const data = device.zeros([values.length / width, width, 1]).write(Float32Array.from(values))
  const miss = (x) => x.projection.minus(x.data)
  return {
    project: (image) => device.copy(image),
    value: (projection) => device.sum((x) => miss(x).squared().over(2), { projection, data }),
    gradient: (projection) => device.map(miss, { projection, data }),
  }
}
