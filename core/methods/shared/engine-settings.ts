import { CALIBRATION_SETTINGS, CORRECTION_SETTINGS } from './correction-settings'
import type { Method } from './method'

/** Settings that the engine applies before and after a method. */
export const ENGINE_SETTINGS = {
  linearise: {
    type: 'boolean',
    label: 'Water correction',
    help: 'Removes the cupping of water and soft tissue before reconstructing. It needs the scan’s spectrum.',
    default: false,
    group: 'corrections',
  },
  boneCorrection: {
    type: 'boolean',
    label: 'Bone correction',
    help: 'Removes the dark bands between bones by a second pass. It needs the scan’s spectrum, and includes the water correction.',
    default: false,
    group: 'corrections',
  },
  ...CORRECTION_SETTINGS,
  ...CALIBRATION_SETTINGS,
  channel: {
    type: 'integer',
    label: 'Channel',
    help: 'Which spectrum or energy bin of the scan to use, counted from 1.',
    min: 1,
    max: 4096,
    automatic: 'the first',
    advanced: true,
  },
  waterMu: {
    type: 'number',
    label: 'Water’s attenuation',
    help: 'The attenuation that reads 0 HU.',
    unit: '1/mm',
    min: 1e-9,
    max: 1e3,
    automatic: 'from the file or the spectrum',
    advanced: true,
  },
  pixelSize: {
    type: 'number',
    label: 'Detector pixel size',
    help: 'For a scan whose files give none. Without it, lengths are pixels and attenuation is per pixel.',
    unit: 'mm',
    min: 1e-7,
    max: 100,
    automatic: 'unknown',
  },
} as const

export function withEngineSettings(method: Method): Method {
  const { linearise, boneCorrection, channel, waterMu, pixelSize } = ENGINE_SETTINGS
  const all = {
    ...method.settings,
    ...(method.polychromatic ? undefined : { linearise, boneCorrection }),
    ...CORRECTION_SETTINGS,
    ...(method.spectral ? undefined : { ...CALIBRATION_SETTINGS, channel, waterMu }),
    pixelSize,
  }
  return { ...method, settings: Object.fromEntries(Object.entries(all).filter(([key]) => !method.implies?.[key])) }
}
