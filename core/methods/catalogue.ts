import type { Setting } from '../base/settings'
import { METHODS } from '.'
import { DENOISE_SETTINGS } from './denoise/settings'
import { PET_METHODS } from './pet'
import { ENGINE_SETTINGS } from './shared/engine-settings'
import type { MethodDescription } from './shared/method'
import { DECOMPOSE } from './spectral/decompose/settings'

export type Entry = MethodDescription & { readonly modality: 'CT' | 'PET' }

const entryFor =
  (modality: Entry['modality']) =>
  ({ name, title, summary, settings }: MethodDescription): Entry => ({ name, modality, title, summary, settings })

/** Every method, and `decompose`, as plain data. */
export const CATALOGUE: readonly Entry[] = [
  ...[...METHODS, DECOMPOSE].map(entryFor('CT')),
  ...PET_METHODS.map(entryFor('PET')),
]

/** A name may be that of a CT method and of a PET method. The scan decides which runs. */
export const modalityMark = ({ modality }: Pick<Entry, 'modality'>): string => (modality === 'PET' ? ' (PET)' : '')

/** Every CT method takes these, so lists give them once. */
export const COMMON: Entry = {
  name: 'common',
  modality: 'CT',
  title: 'Common to the CT methods',
  summary:
    'A method that models the spectrum has no linearise. One for several spectra has no channel, waterMu or HU calibration.',
  settings: { ...ENGINE_SETTINGS, ...DENOISE_SETTINGS },
}

export const ownSettings = ({ settings }: Entry): [string, Setting][] =>
  Object.entries(settings).filter(([key, setting]) => setting !== COMMON.settings[key])
