import { InputError } from '../base/errors'
import { fitWaterPhantom, type WaterFit } from '../corrections/fit-water'
import type { LiveSlice } from '../data/job'
import { finished } from '../data/progress'
import { WATER_LIMIT } from '../data/review/water-limits'
import { findWaterPhantom, waterFigures, type WaterFigures } from '../data/review/water-phantom'
import type { Scan } from '../data/scan/scan'
import { identityOf, type ScannerIdentity } from '../data/scan/scanner-identity'
import type { Device } from '../device/device'
import { pixelAtAxis } from '../geometry/geometry'
import { sameVoltage, type Beam } from '../physics/beam'
import { beamConflicts } from './ct/scan-beams'
import { middleOf } from './preview/pictures'
import { reconstruct } from './reconstruct'

export interface WaterImage extends WaterFigures {
  readonly slice: LiveSlice
}

export interface ScannerCalibration extends WaterFit {
  /** Absent where later scans cannot be matched to it: the voltage is unknown, or in doubt. */
  readonly scanner?: ScannerIdentity
  /** The phantom corrected for water, with the beam that the fit started from and with the one that it found. */
  readonly water?: { readonly before: WaterImage; readonly after: WaterImage }
}

const SIDE = 256

/** The channel taken at a voltage, or else the first. */
export const channelAt = ({ channels }: Scan, kVp?: number): number =>
  Math.max(
    channels.findIndex(({ beam }) => kVp && beam?.kVp && sameVoltage(kVp, beam.kVp)),
    0,
  )

async function waterImage(scan: Scan, beam: Beam, { phantom }: WaterFit, device: Device): Promise<WaterImage> {
  const voxel = (1.1 * (phantom.diameter + 2 * Math.max(...phantom.centre.map(Math.abs)))) / SIDE
  const { maps } = await finished(
    reconstruct(
      { ...scan, channels: [{ ...scan.channels[0], beam }] },
      {
        ...{ method: 'fbp', settings: { linearise: true, window: 'hann' }, units: 'hu' },
        ...{ size: [SIDE, SIDE, 1], voxel: [voxel, voxel, pixelAtAxis(scan.geometry)[1]] },
      },
      device,
    ),
  )
  const slice = middleOf(maps[0])
  const outside = findWaterPhantom(slice)
  return { slice, ...waterFigures(slice, { ...outside, radius: outside.radius - phantom.wall }) }
}

/** Fits a beam to one channel of a water scan, and reconstructs the phantom to see what that has gained. */
export async function calibrateScanner(
  whole: Scan,
  channel: number,
  start: Beam,
  device: Device,
): Promise<ScannerCalibration> {
  const scan = { ...whole, channels: [whole.channels[channel]] }
  const fit = await fitWaterPhantom(scan, start)
  const conflicts = beamConflicts(scan, [fit.beam])
  const warnings = [...conflicts, ...fit.warnings]
  const scanner = conflicts.length > 0 ? undefined : identityOf(scan, 0, fit.beam.kVp)
  try {
    const before = await waterImage(scan, start, fit, device)
    const after = await waterImage(scan, fit.beam, fit, device)
    if (Math.max(Math.abs(after.waterHu), after.uniformityHu) > WATER_LIMIT) {
      warnings.push(
        `Water is still more than ${WATER_LIMIT} HU off. Look for streaks or rings, and repeat both scans with more views and dose.`,
      )
    }
    return { ...fit, scanner, water: { before, after }, warnings }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    return { ...fit, scanner, warnings: [...warnings, `The fit could not be checked in an image. ${error.message}`] }
  }
}
