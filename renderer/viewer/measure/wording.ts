import { rounded } from '../../../core/numbers'
import type { Unit } from '../../../core/result/result'
import { sizesOf, type Measurement, type MeasurementKind, type Size } from '../../../core/review/measurement'
import type { Reading } from '../../../core/review/readings'
import { formatValue, unitLabel } from '../../format'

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

const DECIMALS: Record<string, number | undefined> = { HU: 1, 'mg/ml': 2, SUV: 2, 'g/ml': 3, fraction: 3, relative: 3 }

/** Adding 0 turns -0 into 0. */
const fixed = (value: number, decimals: number) => (Number(value.toFixed(decimals)) + 0).toFixed(decimals)

/** To the decimals that its unit is read to, or else to four digits. */
export function formatFigure(value: number, unit: string): string {
  const decimals = DECIMALS[unit]
  if (decimals !== undefined) return fixed(value, decimals)
  if (Math.abs(value) >= 1000) return `${Math.round(value)}`
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : `${rounded(value)}`
}

export const formatVoxel = (value: number, unit: Unit): string =>
  unit === 'HU' ? formatValue(value, unit) : `${formatFigure(value, unit)} ${unitLabel(unit)}`.trim()

export function formatSize({ value, unit }: Omit<Size, 'label'>): string {
  if (unit === '°') return `${value.toFixed(1)}°`
  if (unit === 'mm³' && value >= 1000) return formatSize({ value: value / 1000, unit: 'ml' })
  return `${value >= 10 ? value.toFixed(value < 1000 ? 1 : 0) : rounded(value, 3)} ${unit}`
}

export const formatCupping = (percent: number): string => `${fixed(percent, 1)}%`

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
