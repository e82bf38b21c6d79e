import { Device } from '../../core/device/device'
import { calibrateScanner, channelAt, type ScannerCalibration } from '../../core/engine/calibrate-scanner'
import type { Beam } from '../../core/physics/beam'
import { openBackend } from './open-backend'
import { openScan } from './open-scan'

/** Calibrates on the water scan at a path. `startFrom` is given the beam that its channel at `kVp` states. */
export async function calibrateFrom(
  source: string,
  kVp: number | undefined,
  startFrom: (own?: Beam) => Beam,
): Promise<ScannerCalibration> {
  const scan = await openScan(source)
  const backend = await openBackend('cpu')
  try {
    const channel = channelAt(scan, kVp)
    return await calibrateScanner(scan, channel, startFrom(scan.channels[channel].beam), new Device(backend))
  } finally {
    scan.close()
    await backend.close()
  }
}
