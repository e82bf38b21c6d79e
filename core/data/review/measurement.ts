import { clamp, degrees } from '../../base/numbers'
import { add, dot, norm, scale, subtract, unit, type Vec3 } from '../../geometry/vector'
import type { LengthUnit } from '../result/marks'
import type { Plane } from './planes'

export const MEASUREMENT_KINDS = ['distance', 'angle', 'ellipse', 'sphere', 'profile', 'arrow', 'text'] as const

export type MeasurementKind = (typeof MEASUREMENT_KINDS)[number]

export const MAX_MEASUREMENTS = 200

export const LONGEST_NAME = 80

/** What the user drew, in patient mm. Its figures are worked out anew from whatever is on show. */
export interface Measurement {
  /** Counts those of one result, from 1. */
  readonly number: number
  readonly kind: MeasurementKind
  readonly name?: string
  /** A line's ends; an angle's arm, vertex and arm; opposite corners of an ellipse's box; a sphere's centre and rim. */
  readonly points: readonly Vec3[]
  /** For a sphere in PET: the lesion is its voxels above this many per cent of their maximum. */
  readonly threshold?: number
  /** The one it was drawn in. */
  readonly plane: Plane
}

export const pointCount = (kind: MeasurementKind): number => (kind === 'angle' ? 3 : kind === 'text' ? 1 : 2)

/** It measures nothing. Its name is its text, and an arrow's second point is its tip. */
export const isAnnotation = ({ kind }: Measurement): boolean => kind === 'arrow' || kind === 'text'

export const isRegion = ({ kind }: Measurement): boolean => kind === 'ellipse' || kind === 'sphere'

export const lengthOf = ({ points: [from, to] }: Pick<Measurement, 'points'>): number => norm(subtract(to, from))

export function angleOf({ points: [first, vertex, last] }: Measurement): number {
  const cosine = dot(unit(subtract(first, vertex)), unit(subtract(last, vertex)))
  return degrees(Math.acos(clamp(cosine, -1, 1))) || 0
}

export const centreOf = ({ kind, points }: Measurement): Vec3 =>
  kind === 'sphere' || kind === 'text'
    ? points[0]
    : kind === 'angle'
      ? points[1]
      : scale(add(points[0], points[1]), 0.5)

/** A region's half-widths, across and down its plane. */
export function radiiOf(region: Measurement): [number, number] {
  if (region.kind === 'sphere') return [lengthOf(region), lengthOf(region)]
  const diagonal = subtract(region.points[1], region.points[0])
  return [Math.abs(dot(diagonal, region.plane.across)) / 2, Math.abs(dot(diagonal, region.plane.down)) / 2]
}

export interface Size {
  readonly label: 'Length' | 'Angle' | 'Area' | 'Volume' | 'Diameter'
  readonly value: number
  readonly unit: string
}

/** The figures that follow from the shape alone, the main one first. */
export function sizesOf(measurement: Measurement, length: LengthUnit = 'mm'): Size[] {
  if (isAnnotation(measurement)) return []
  if (measurement.kind === 'angle') return [{ label: 'Angle', value: angleOf(measurement), unit: '°' }]
  if (!isRegion(measurement)) return [{ label: 'Length', value: lengthOf(measurement), unit: length }]
  const [a, b] = radiiOf(measurement)
  if (measurement.kind === 'ellipse') return [{ label: 'Area', value: Math.PI * a * b, unit: `${length}²` }]
  return [
    { label: 'Diameter', value: 2 * a, unit: length },
    { label: 'Volume', value: (4 / 3) * Math.PI * a ** 3, unit: `${length}³` },
  ]
}
