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
  axis: {
    type: 'number',
    label: 'Rotation axis',
    help: 'The detector column that the rotation axis falls on, counted from 0. A wrong one doubles every edge.',
    unit: 'column',
    min: -1e5,
    max: 1e5,
    automatic: 'from the file, or else found from the data',
    group: 'corrections',
  },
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
} as const

export function withEngineSettings(method: Method): Method {
  const { linearise, channel, waterMu, ...corrections } = ENGINE_SETTINGS
  const forOneChannel = method.spectral ? undefined : { channel, waterMu }
  return {
    ...method,
    settings: {
      ...method.settings,
      ...(method.polychromatic ? undefined : { linearise }),
      ...corrections,
      ...forOneChannel,
    },
  }
}
