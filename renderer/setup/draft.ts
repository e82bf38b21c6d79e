import { messageOf } from '../../core/errors'
import { perAxis, type Vec3 } from '../../core/geometry/vector'
import type { DeviceChoice, UnitChoice } from '../../core/job'
import { resolveSettings, type Setting } from '../../core/methods/settings'

export type TypedTriple = [string, string, string]

/** The set-up form as typed. An empty field means the default. */
export interface Draft {
  method?: string
  /** By method, then by setting. */
  settings: Record<string, Record<string, string>>
  size: TypedTriple
  voxel: TypedTriple
  device: DeviceChoice
  units: UnitChoice | ''
}

const isEmpty = (text: string) => text.trim() === ''

export const isBlank = (typed: TypedTriple): boolean => typed.every(isEmpty)

/** Fields left empty take their defaults, except that a square slice stays square. */
export function completed(typed: TypedTriple, defaults: Vec3): Vec3 {
  const partner = defaults[0] === defaults[1] ? [typed[1], typed[0], ''] : ['', '', '']
  return perAxis((axis) => Number([typed[axis], partner[axis]].find((text) => !isEmpty(text)) ?? defaults[axis]))
}

export function tripleError(typed: TypedTriple, whole: boolean): string | undefined {
  const fits = (value: number) => value > 0 && (whole ? Number.isSafeInteger(value) : Number.isFinite(value))
  if (typed.every((text) => isEmpty(text) || fits(Number(text)))) return undefined
  return whole ? 'Give whole numbers from 1 up.' : 'Give lengths above 0, such as 0.5.'
}

/** The engine's own check, so that the form and the command line agree. */
export function settingError(setting: Setting, typed = ''): string | undefined {
  try {
    resolveSettings({ value: setting }, { value: typed.trim() })
  } catch (error) {
    return messageOf(error).replace('The setting value', 'This')
  }
}
