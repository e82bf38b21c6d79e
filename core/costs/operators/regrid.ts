import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { downloadVolume, uploadVolume } from '../../device/layout'
import { PATIENT_AXES, type Grid, type Volume } from '../../geometry/grid'
import { resampleOnto } from '../../geometry/resample'

/** A new array that holds the volume on a method's grid. */
export const uploadOnto = (device: Device, grid: Grid, volume: Volume): DeviceArray =>
  uploadVolume(device, grid, resampleOnto(volume, { grid, axes: PATIENT_AXES }).values)

/** The same image on another grid. It takes over `image`. */
export async function regridded(device: Device, image: DeviceArray, from: Grid, to: Grid): Promise<DeviceArray> {
  if (from === to) return image
  using old = image
  return uploadOnto(device, to, { grid: from, axes: PATIENT_AXES, values: await downloadVolume(old) })
}
