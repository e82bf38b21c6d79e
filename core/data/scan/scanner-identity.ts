import { rounded } from '../../base/numbers'
import type { Geometry } from '../../geometry/geometry'
import { airProfile } from '../../physics/air-profile'
import { sameVoltage, type Table } from '../../physics/beam'
import { linearCurve } from '../../physics/curve'
import type { Scan } from './scan'

/** What a scan tells of the scanner and the setting that took it. It is plain JSON. */
export interface ScannerIdentity extends Pick<Geometry, 'type' | 'detector' | 'sourceToAxis' | 'sourceToDetector'> {
  readonly kVp: number
  /** Of the detector, in mm, which binning leaves alone. */
  readonly width: number
  readonly machine?: string
  readonly simulated?: boolean
  /** The filters and the energy window that the scan itself states, as text to compare. */
  readonly filters?: string
  readonly window?: string
  /** The air scan's fall-off by fan angle. */
  readonly air?: Table
}

/** Nothing where the voltage is unknown. */
export function identityOf(scan: Scan, channel: number, kVp = scan.channels[channel].beam?.kVp) {
  const { geometry, machine, origin } = scan
  const { type, detector, sourceToAxis, sourceToDetector, columns, pixelSize } = geometry
  const { beam, openBeam } = scan.channels[channel]
  if (kVp === undefined) return undefined
  const identity: ScannerIdentity = {
    ...{ kVp, type, detector, sourceToAxis, sourceToDetector, machine },
    width: rounded(columns * pixelSize[0]),
    simulated: origin?.simulated,
    filters: beam?.filters?.map(({ material, mm }) => `${mm} mm ${material.toLowerCase()}`).join(', '),
    window: beam?.window?.join(' to '),
    air: airProfile(openBeam, geometry)?.map(([angle, fall]) => [angle, Math.round(1e4 * fall) / 1e4]),
  }
  return identity
}

const near = (a: number, b: number) => Math.abs(a - b) <= 0.01 * a

/** Whether a scan comes from a known scanner at its voltage. What the scan does not state cannot contradict it. */
export function isSameSetting(known: ScannerIdentity, scan: ScannerIdentity): boolean {
  // One row of a cone reads as a fan.
  const family = ({ type }: ScannerIdentity) => (type === 'cone' ? 'fan' : type)
  return (
    sameVoltage(known.kVp, scan.kVp) &&
    family(known) === family(scan) &&
    (['detector', 'simulated', 'window'] as const).every((key) => known[key] === scan[key]) &&
    (['sourceToAxis', 'sourceToDetector', 'width'] as const).every((key) => near(known[key], scan[key])) &&
    (!known.machine || !scan.machine || known.machine === scan.machine) &&
    (scan.filters === undefined || known.filters === scan.filters)
  )
}

/** An air scan that drifts by less than this, about half a millimetre of aluminium, has the same bowtie. */
const SAME_AIR = 0.05

export function hasSameAir(known: ScannerIdentity, scan: ScannerIdentity): boolean {
  if (!known.air || !scan.air) return true
  const fallAt = linearCurve(known.air)
  return scan.air.slice(3, -3).every(([angle, fall]) => Math.abs(fall - fallAt(angle)) <= SAME_AIR)
}
