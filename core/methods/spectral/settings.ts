import type { Values } from '../../base/settings'
import { REFERENCE_KEV } from '../../costs/basis'
import { HIGHEST_KEV, LOWEST_KEV } from '../../physics/elements'
import { strengthSetting } from '../shared/common'

export const EXTRAS = ['vnc', 'z-effective', 'electron-density'] as const

/** Every method that separates materials has these. One with other defaults spreads them and replaces `default`. */
export const MATERIAL_SETTINGS = {
  materials: {
    type: 'names',
    label: 'Materials',
    help: 'What the object is taken to be made of, with the main one first. Each gets a map.',
    default: ['water', 'iodine'],
  },
  keV: {
    type: 'numbers',
    label: 'Monoenergetic images',
    help: 'An image is made at each of these energies. Low ones show iodine best, and high ones calm metal streaks.',
    unit: 'keV',
    min: LOWEST_KEV,
    max: HIGHEST_KEV,
    default: [REFERENCE_KEV],
  },
  maps: {
    type: 'names',
    label: 'Further maps',
    help: 'Any of vnc (virtual non-contrast, where a material is a contrast agent), z-effective and electron-density; or none.',
    default: EXTRAS,
  },
  amounts: {
    type: 'choice',
    label: 'Amounts',
    help: 'Whether a material’s map holds its concentration in mg/ml or its fraction of the volume.',
    choices: ['concentration', 'fraction'],
    default: 'concentration',
    advanced: true,
  },
} as const

export type MapChoice = Omit<Values<typeof MATERIAL_SETTINGS>, 'materials'>

/** For a method whose smoothing is `reduceSpectralNoise`. */
export const spectralSmoothingSetting = {
  ...strengthSetting,
  help: 'Calms the noise of the material maps, guided by the edges of the least noisy image. 0 is none.',
} as const
