import { rounded } from '../core/base/numbers'
import type { SettingValue } from '../core/base/settings'
import { lengthUnit, type Mark } from '../core/data/result/marks'
import type { Unit } from '../core/data/result/result'
import type { Vec3 } from '../core/geometry/vector'

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds))
  if (whole < 90) return `${whole} s`
  const minutes = Math.round(whole / 60)
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

export function formatBytes(bytes: number, digits = 3): string {
  const shown = rounded(bytes, digits)
  const step = Math.min(Math.floor(Math.log10(Math.max(shown, 1)) / 3), 4)
  return `${rounded(shown / 1000 ** step, digits)} ${['B', 'kB', 'MB', 'GB', 'TB'][step]}`
}

/** Local time, to the minute. Swedish writes it as ISO 8601 does, which nobody misreads. */
export const formatMoment = (time: number | string): string => new Date(time).toLocaleString('sv').slice(0, -3)

export const formatDay = (time: number): string => formatMoment(time).split(' ')[0]

export const formatTriple = (values: Vec3): string => values.map((value) => rounded(value, 4)).join(' × ')

export function formatSetting(value: SettingValue): string {
  if (typeof value === 'object') return value.map(formatSetting).join(', ')
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  return String(typeof value === 'number' && !Number.isInteger(value) ? rounded(value) : value)
}

/** With no pixel size, attenuation is per pixel. */
export const shownUnit = (unit: Unit, marks?: readonly Mark[]): Unit =>
  unit === '1/mm' && lengthUnit(marks) === 'px' ? '1/px' : unit

export const unitLabel = (unit?: Unit): string => (unit === undefined || unit === 'none' ? '' : unit)

const DECIMALS: Record<string, number | undefined> = {
  HU: 1,
  'mg/ml': 2,
  SUV: 2,
  SUL: 2,
  'g/ml': 3,
  fraction: 3,
  relative: 3,
}

/** Adding 0 turns -0 into 0. */
export const formatFixed = (value: number, decimals: number): string =>
  (Number(value.toFixed(decimals)) + 0).toFixed(decimals)

/** To the decimals that its unit is read to, or else to four digits. */
export function formatFigure(value: number, unit: string): string {
  const decimals = DECIMALS[unit]
  if (decimals !== undefined) return formatFixed(value, decimals)
  if (Math.abs(value) >= 1000) return `${Math.round(value)}`
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : `${rounded(value)}`
}

/** One voxel's value, with its unit. */
export const formatVoxel = (value: number, unit: Unit = 'none'): string =>
  `${unit === 'HU' ? Math.round(value) : formatFigure(value, unit)} ${unitLabel(unit)}`.trim()
