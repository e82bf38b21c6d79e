import type { PetScan } from '../../core/data/pet/scan'
import { hasClock } from '../../core/data/pet/time-spans'
import type { Scan } from '../../core/data/scan/scan'
import { imageRefusal, imageSettings, type SeriesFacts } from '../../core/engine/reconstruct-images'
import { METHODS } from '../../core/methods'
import { PET_METHODS } from '../../core/methods/pet'
import { petRefusal } from '../../core/methods/pet/attenuation'
import type { Beam } from '../../core/physics/beam'

// The methods for each kind of input: the settings that apply to it, and why any method cannot run on it.

export const scanOffers = (scan: Scan) =>
  METHODS.map((method) => {
    const { name, title, summary, iterative } = method
    const { pixelSize, ...others } = method.settings
    const settings = scan.origin?.marks?.pixelSizeUnknown ? method.settings : others
    return { name, title, summary, iterative, settings, refusal: method.refusal?.(scan) }
  })

export const petOffers = (scan: PetScan) =>
  PET_METHODS.map((method) => {
    const { name, title, summary } = method
    const { frames, startTime, endTime, ...untimed } = method.settings
    const timed = 'run' in method && (scan.beds ?? [scan]).every(({ prompts }) => hasClock(prompts))
    const settings = timed ? { ...untimed, ...(!scan.beds && { frames }), startTime, endTime } : untimed
    return { name, title, summary, settings, iterative: 'run' in method, refusal: petRefusal(method, scan) }
  })

export const imageOffers = (series: SeriesFacts, beam?: Beam) =>
  METHODS.filter(({ name, spectral }) => !spectral && name !== 'tomo-poly').map((method) => {
    const { name, title, summary, iterative } = method
    const settings = imageSettings(method)
    return { name, title, summary, iterative, settings, refusal: imageRefusal(method, series, beam) }
  })
