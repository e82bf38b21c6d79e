import type { EmissionMethod } from './method'

const WIDTH = { type: 'number', unit: 'mm', min: 0, max: 50 } as const

const POST_FILTER = {
  ...WIDTH,
  label: 'Post-filter',
  help: 'The width (FWHM) of a Gaussian that smooths the finished image. 0 is none.',
} as const

const RESOLUTION = {
  ...WIDTH,
  label: 'Resolution model',
  help: 'The scanner’s blur (FWHM), which the method then undoes. Small lesions read higher, and edges may ring. 0 is none.',
  default: 0,
  advanced: true,
} as const

/** Adds the settings that the engine applies around a method. */
export function withPetSettings(method: EmissionMethod): EmissionMethod {
  const postFilter = method.unpenalised
    ? { ...POST_FILTER, automatic: 'one and a half bins' }
    : { ...POST_FILTER, default: 0, advanced: true }
  return { ...method, settings: { ...method.settings, postFilter, resolution: RESOLUTION } }
}
