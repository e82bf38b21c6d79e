import { rounded } from '../../../core/numbers'
import { sizesOf, type Measurement, type MeasurementKind, type Size } from '../../../core/review/measurement'
import type { Reading } from '../../../core/review/readings'

export const KIND_NAMES: Record<MeasurementKind, string> = {
  distance: 'Distance',
  angle: 'Angle',
  ellipse: 'Ellipse',
  sphere: 'Sphere',
  profile: 'Profile and cupping',
}

export const HINTS: Record<MeasurementKind, string> = {
  distance: 'Drag from one end to the other.',
  angle: 'Drag along one arm to the vertex, then click the end of the other.',
  ellipse: 'Drag from corner to corner of the region.',
  sphere: 'Drag from the centre outwards.',
  profile: 'Drag a line. For cupping, cross a uniform object through its centre.',
}

/** HU to a tenth, and other units to three digits. */
export function formatFigure(value: number, unit: string): string {
  if (unit === 'HU') return `${Math.round(10 * value) / 10 || 0}`
  if (Math.abs(value) >= 1000) return `${Math.round(value)}`
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : `${rounded(value, 3)}`
}

export function formatSize({ value, unit }: Size): string {
  if (unit === '°') return `${value.toFixed(1)}°`
  if (unit === 'mm³' && value >= 1000) return `${formatFigure(value / 1000, 'ml')} ml`
  return `${value >= 10 && value < 1000 ? value.toFixed(1) : formatFigure(value, unit)} ${unit}`
}

export const formatCupping = (percent: number): string => `${(Math.round(10 * percent) / 10 || 0).toFixed(1)}%`

export const mainSize = (measurement: Measurement): string => formatSize(sizesOf(measurement)[0])

/** PET is read by its hottest voxel. */
export function formatReading({ statistics, unit, profile, cupping }: Reading): string | undefined {
  if (profile) return cupping === undefined ? undefined : `Cupping ${formatCupping(cupping)}`
  if (!statistics) return undefined
  const [mean, deviation, most] = [statistics.mean, statistics.deviation, statistics.most].map((value) =>
    formatFigure(value, unit),
  )
  return `${mean} ± ${deviation} ${unit}${unit === 'SUV' ? `, max ${most}` : ''}`.trim()
}
