import type { Vec3 } from '../core/geometry/vector'
import type { SettingValue } from '../core/methods/settings'
import { rounded } from '../core/numbers'
import type { Unit } from '../core/result/result'

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds))
  if (whole < 90) return `${whole} s`
  const minutes = Math.round(whole / 60)
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

export function formatBytes(bytes: number, digits = 3): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4)
  return `${rounded(bytes / 1000 ** step, digits)} ${['B', 'kB', 'MB', 'GB', 'TB'][step]}`
}

export const formatTriple = (values: Vec3): string => values.map((value) => rounded(value, 4)).join(' × ')

export function formatSetting(value: SettingValue): string {
  if (typeof value === 'object') return value.map(formatSetting).join(', ')
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  return String(typeof value === 'number' && !Number.isInteger(value) ? rounded(value) : value)
}

export const unitLabel = (unit?: Unit): string => (unit === undefined || unit === 'none' ? '' : unit)

export const formatValue = (value: number, unit?: Unit): string =>
  `${unit === 'HU' ? Math.round(value) : rounded(value)} ${unitLabel(unit)}`.trim()
