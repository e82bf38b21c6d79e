import { rounded } from '../base/numbers'
import type { Settings } from '../base/settings'
import type { Scan } from '../data/scan/scan'
import { isLearned } from '../methods/denoise/settings'
import type { Method } from '../methods/shared/method'

/** The geometry in the scan file's own form. */
export function geometryRecord({ geometry, channels: [{ angles }] }: Scan): Record<string, unknown> {
  const { type, detector, sourceToAxis, sourceToDetector, pixelSize, centre, startZ, feedPerView } = geometry
  const { tilt, roll, shifts, patientPosition } = geometry
  const step = (angles.at(-1)! - angles[0]) / Math.max(angles.length - 1, 1)
  const even = angles.every((angle, view) => Math.abs(angles[0] + view * step - angle) < 1e-6)
  return {
    type,
    ...(type !== 'parallel' && { detector, sourceToAxis, sourceToDetector }),
    pixelSize,
    centre,
    angles: even ? { start: angles[0], step } : angles,
    ...((startZ !== 0 || feedPerView !== 0) && { startZ, feedPerView }),
    ...Object.fromEntries(Object.entries({ tilt, roll, shifts, patientPosition }).filter(([, value]) => value)),
  }
}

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
