import { clamp, rounded } from '../../base/numbers'
import { inPatient } from '../../data/pet/placement'
import type { PetScan } from '../../data/pet/scan'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { uploadVolume } from '../../device/layout'
import { averagedOnto } from '../../geometry/average-onto'
import { extentAlong, type Grid, type Volume } from '../../geometry/grid'
import { scannerGrid } from '../../geometry/pet/line-plan'
import { centralBinSize, sliceCount } from '../../geometry/pet/scanner'
import { dot, subtract } from '../../geometry/vector'

/** In 1/mm at 511 keV, on a `scannerGrid`. */
export interface AttenuationMap {
  readonly grid: Grid
  readonly values: DeviceArray
}

/** Where the volume lies along each of the scanner's axes: its middle, and the distance from there to its faces. */
export function spanOf(scan: PetScan, volume: Volume) {
  const offset = subtract(volume.grid.centre, scan.isocentre)
  return inPatient(volume.grid, scan).axes.map((axis) => ({
    middle: dot(offset, axis),
    half: extentAlong(volume, axis) / 2,
  }))
}

export function coverageWarning(scan: PetScan, volume: Volume): string | undefined {
  const { middle, half } = spanOf(scan, volume)[2]
  const reach = (sliceCount(scan.scanner) * scan.scanner.ringSpacing) / 4
  const covered = Math.max(Math.min(middle + half, reach) - Math.max(middle - half, -reach), 0)
  if (covered > 2 * reach - scan.scanner.ringSpacing / 2) return undefined
  return `The attenuation image covers ${rounded(covered, 3)} mm of the scanner’s ${rounded(2 * reach, 3)} mm. Activity beyond it will read too low.`
}

/** All of the volume that is inside the ring, since a couch or an arm outside the image still attenuates. */
export function mapOnScanner(device: Device, scan: PetScan, volume: Volume): AttenuationMap {
  const { scanner } = scan
  const [own, bin] = [Math.min(volume.grid.voxel[0], volume.grid.voxel[1]), centralBinSize(scanner)]
  const voxel = own >= 0.75 * bin && own <= 2 * bin ? own : bin
  const size = spanOf(scan, volume).map(({ middle, half }) =>
    clamp(Math.ceil((2 * Math.min(Math.abs(middle) + half, scanner.radius)) / voxel - 1e-3), 1, 2 * scanner.bins),
  )
  const grid = scannerGrid(scanner, size, [voxel, voxel])
  return { grid, values: uploadVolume(device, grid, averagedOnto(volume, inPatient(grid, scan)).values) }
}
