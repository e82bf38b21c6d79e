import type { Setting } from './settings'

/** The values that a setting takes, in words. */
export function allowedValues(setting: Setting): string {
  const unit = setting.unit ? ` ${setting.unit}` : ''
  switch (setting.type) {
    case 'choice':
      return setting.choices.join(', ')
    case 'boolean':
      return 'true, false'
    case 'text':
      return 'text'
    case 'names':
      return 'names, with commas between'
    case 'numbers':
      return `a list, each ${setting.min} to ${setting.max}${unit}`
    default:
      return `${setting.min} to ${setting.max}${unit}`
  }
}

export const defaultValue = (setting: Setting): string => String(setting.default ?? setting.automatic ?? '') || 'none'
