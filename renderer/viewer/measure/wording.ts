import { rounded } from '../../../core/base/numbers'
import type { LengthUnit } from '../../../core/data/result/marks'
import { sizesOf, type Measurement, type MeasurementKind, type Size } from '../../../core/data/review/measurement'
import type { Reading } from '../../../core/data/review/readings'
import { formatFigure, formatFixed } from '../../format'

export const KIND_NAMES: Record<MeasurementKind, string> = {
  distance: 'Distance',
  angle: 'Angle',
  ellipse: 'Ellipse',
  sphere: 'Sphere',
  profile: 'Profile and cupping',
  arrow: 'Arrow',
  text: 'Text',
}

export const HINTS: Record<MeasurementKind, string> = {
  distance: 'Drag from one end to the other.',
  angle: 'Drag along one arm to the vertex, then click the end of the other.',
  ellipse: 'Drag from corner to corner of the region.',
  sphere: 'Drag from the centre outwards.',
  profile: 'Drag a line. For cupping, cross a uniform object through its centre.',
  arrow: 'Drag towards what the arrow should point at. Its name is shown at its tail.',
  text: 'Click where the text should start.',
}

export function formatSize({ value, unit }: Omit<Size, 'label'>): string {
  if (unit === '°') return `${value.toFixed(1)}°`
  if (unit === 'mm³' && value >= 1000) return formatSize({ value: value / 1000, unit: 'ml' })
  return `${value >= 10 ? value.toFixed(value < 1000 ? 1 : 0) : rounded(value, 3)} ${unit}`
}

export const formatCupping = (percent: number): string => `${formatFixed(percent, 1)}%`

export const mainSize = (measurement: Measurement, length: LengthUnit): string =>
  sizesOf(measurement, length).map(formatSize).at(0) ?? ''

/** PET is read by its hottest voxel. */
export function formatReading({ statistics, unit, profile, cupping, uptake }: Reading): string | undefined {
  if (uptake) {
    const [max, peak] = [uptake.max, uptake.peak].map((value) => formatFigure(value, unit))
    return `max ${max} ${unit}, peak ${peak}, ${uptake.millilitres.toFixed(1)} ml`
  }
  if (profile) return cupping === undefined ? undefined : `Cupping ${formatCupping(cupping)}`
  if (!statistics) return undefined
  const [mean, deviation, most] = [statistics.mean, statistics.deviation, statistics.most].map((value) =>
    formatFigure(value, unit),
  )
  return `${mean} ± ${deviation} ${unit}${unit === 'SUV' || unit === 'SUL' ? `, max ${most}` : ''}`.trim()
}
