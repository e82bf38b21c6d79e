import { radians } from '../base/numbers'
import type { PatientPosition } from './patient-position'
import { add, scale, unit, type Vec3 } from './vector'

/** A scanner's geometry with nothing left to estimate. Keys and units are the scan file's. */
export interface Geometry {
  /** Rows of a `parallel` or `fan` scan are independent slices. `tomosynthesis` keeps the detector of angle 0. */
  readonly type: 'parallel' | 'fan' | 'cone' | 'tomosynthesis'
  readonly detector: 'flat' | 'arc'
  /** Both distances are unused, and 0, for a parallel beam. */
  readonly sourceToAxis: number
  readonly sourceToDetector: number
  readonly columns: number
  readonly rows: number
  /** Column pitch and row pitch, at the detector. */
  readonly pixelSize: readonly [number, number]
  /** The (column, row) met by the ray that crosses the axis at a right angle. */
  readonly centre: readonly [number, number]
  readonly startZ: number
  readonly feedPerView: number
  /** Degrees by which a flat detector leans about `centre`: positive where its first row is nearer the source. */
  readonly tilt?: number
  /** Degrees by which it is turned in its own plane about `centre`, before the tilt: positive where its last column rises. */
  readonly roll?: number
  /** One for each view, of every channel. */
  readonly shifts?: readonly ViewShift[]
  /** Head first and supine where absent. All else here is in the scanner's frame. */
  readonly patientPosition?: PatientPosition
}

/**
 * How far one view departs from the circle or helix, in mm. Source and detector each move by (along the columns, from
 * the source towards the detector, along +z): directions that turn with the gantry.
 */
export interface ViewShift {
  readonly source?: Vec3
  readonly detector?: Vec3
  /** Raises both. */
  readonly table?: number
}

/** Where source and detector stand in one view: the general form that the projectors work from. */
export interface Pose {
  /** For a parallel beam, a point on the ray that meets `detector`. */
  readonly source: Vec3
  /** The point of the detector whose (column, row) is `centre`. */
  readonly detector: Vec3
  /** The horizontal unit vector along which columns count there. Rows count along -z. */
  readonly across: Vec3
}

export const hasIndependentRows = ({ type }: Geometry): boolean => type === 'parallel' || type === 'fan'

const magnification = ({ type, sourceToAxis, sourceToDetector }: Geometry): number =>
  type === 'parallel' ? 1 : sourceToDetector / sourceToAxis

/** Column pitch and row pitch, scaled to the rotation axis. */
export function pixelAtAxis(geometry: Geometry): [number, number] {
  return [geometry.pixelSize[0] / magnification(geometry), geometry.pixelSize[1] / magnification(geometry)]
}

/** Radians between a column's ray and the central ray. */
export function fanAngle(geometry: Geometry, column: number): number {
  if (geometry.type === 'parallel') return 0
  const ratio = ((column - geometry.centre[0]) * geometry.pixelSize[0]) / geometry.sourceToDetector
  return geometry.detector === 'arc' ? ratio : Math.atan(ratio)
}

/** The horizontal unit vector that points from the source's side into the detector. */
export const aheadOf = ({ across }: Pose): Vec3 => [-across[1], across[0], 0]

/** The pose of each view of a scan, from its angles in degrees. */
export function posesOf(geometry: Geometry, angles: readonly number[]): Pose[] {
  const [toSource, toDetector] =
    geometry.type === 'parallel' ? [0, 0] : [geometry.sourceToAxis, geometry.sourceToDetector - geometry.sourceToAxis]
  return angles.map((angle, view) => {
    const turn = radians(angle)
    const detectorTurn = geometry.type === 'tomosynthesis' ? 0 : turn
    const { source = [0, 0, 0], detector = [0, 0, 0], table = 0 } = geometry.shifts?.[view] ?? {}
    const z = geometry.startZ + view * geometry.feedPerView + table
    const place = (by: number, ahead: number, shift: Vec3): Vec3 => [
      shift[0] * Math.cos(by) - (ahead + shift[1]) * Math.sin(by),
      shift[0] * Math.sin(by) + (ahead + shift[1]) * Math.cos(by),
      z + shift[2],
    ]
    return {
      source: place(turn, -toSource, geometry.type === 'parallel' ? detector : source),
      detector: place(detectorTurn, toDetector, detector),
      across: [Math.cos(detectorTurn), Math.sin(detectorTurn), 0],
    }
  })
}

export interface Ray {
  readonly origin: Vec3
  readonly direction: Vec3
}

/** The ray to a point of the detector; `column` and `row` may be fractions. */
export function rayTo(geometry: Geometry, pose: Pose, column: number, row: number): Ray {
  const along = (column - geometry.centre[0]) * geometry.pixelSize[0]
  const rise = (geometry.centre[1] - row) * geometry.pixelSize[1]
  const ahead = aheadOf(pose)
  const inPlane = add(pose.source, [0, 0, rise / magnification(geometry)])
  if (geometry.type === 'parallel') return { origin: add(inPlane, scale(pose.across, along)), direction: ahead }

  const reach = geometry.sourceToDetector
  const [side, depth] =
    geometry.detector === 'arc' ? [reach * Math.sin(along / reach), reach * (Math.cos(along / reach) - 1)] : [along, 0]
  const [x, y, z] = add(pose.detector, add(scale(pose.across, side), scale(ahead, depth)))
  const [dx, dy] = [x - pose.source[0], y - pose.source[1]]
  return geometry.type === 'fan'
    ? { origin: inPlane, direction: unit([dx, dy, 0]) }
    : { origin: pose.source, direction: unit([dx, dy, z + rise - pose.source[2]]) }
}
