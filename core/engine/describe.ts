import { rounded } from '../base/numbers'
import type { Settings } from '../base/settings'
import { isLearned } from '../methods/denoise/settings'
import type { Method } from '../methods/shared/method'

export function describeRun(method: Pick<Method, 'name' | 'settings'>, settings: Settings): string {
  const shown = (value: unknown) => (typeof value === 'number' ? rounded(value) : value)
  // DICOM holds only 1024 characters of this, so corrections are named only where they depart from their defaults.
  const usual = (key: string) => method.settings[key]?.group && method.settings[key].default === settings[key]
  const listed = Object.entries(settings)
    .filter(([key]) => !usual(key) && key !== 'denoise')
    .map(([key, value]) => `${key}=${key === 'denoiseModel' ? String(value).split(/[/\\]/).at(-1) : shown(value)}`)
  const learned = isLearned({ method: method.name, settings }) ? ', denoised by a neural network' : ''
  return `${method.name}${learned} (${listed.join(' ')})`
}
