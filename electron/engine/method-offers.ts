import { IMAGE_CORRECTIONS } from '../../core/engine/prepare'
import { METHODS } from '../../core/methods'
import { PET_METHODS } from '../../core/pet/methods'
import { petRefusal } from '../../core/pet/methods/attenuation'
import type { PetScan } from '../../core/pet/scan'
import type { Beam } from '../../core/physics/beam'
import { imageRefusal, type SeriesFacts } from '../../core/reconstruct-images'
import type { Scan } from '../../core/scan/scan'

// The methods for each kind of input: the settings that apply to it, and why any method cannot run on it.

export const scanOffers = (scan: Scan) =>
  METHODS.map((method) => {
    const { name, title, summary, iterative, settings } = method
    return { name, title, summary, iterative, settings, refusal: method.refusal?.(scan) }
  })

export const petOffers = (scan: PetScan) =>
  PET_METHODS.map((method) => {
    const { name, title, summary, settings } = method
    return { name, title, summary, settings, iterative: 'run' in method, refusal: petRefusal(method, scan) }
  })

export const imageOffers = (series: SeriesFacts, beam?: Beam) =>
  METHODS.filter(({ name, spectral }) => !spectral && name !== 'tomo-poly').map((method) => {
    const { name, title, summary, iterative } = method
    const { channel, waterMu, linearise, ...others } = method.settings
    const applies = Object.entries(others).filter(([key, { group }]) => !group || IMAGE_CORRECTIONS.includes(key))
    const settings = Object.fromEntries(applies)
    return { name, title, summary, iterative, settings, refusal: imageRefusal(method, series, beam) }
  })
