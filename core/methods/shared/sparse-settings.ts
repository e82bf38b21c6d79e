import type { Values } from '../../base/settings'
import { WAVELETS } from '../../costs/operators/wavelet'

export const WAVELET_SETTINGS = {
  wavelet: {
    type: 'choice',
    label: 'Wavelet',
    help: 'Haar suits sharp edges. Daubechies wavelets suit smooth shading.',
    choices: WAVELETS,
    default: 'haar',
    advanced: true,
  },
  levels: {
    type: 'integer',
    label: 'Wavelet levels',
    help: 'How many times the wavelet doubles its scale. With 0 it is the voxels themselves that are sparse.',
    min: 0,
    max: 10,
    default: 4,
    advanced: true,
  },
} as const

export const PNPG_VARIANTS = {
  stepGrowth: {
    type: 'choice',
    label: 'Longer steps',
    help: 'When the solver tries a longer step: after four good ones, after each, or never.',
    choices: ['patient', 'eager', 'never'],
    default: 'patient',
    advanced: true,
  },
  innerStop: {
    type: 'choice',
    label: 'Inner stop',
    help: 'What ends each smoothing step: a small change in the image, or a small duality gap.',
    choices: ['change', 'gap'],
    default: 'change',
    advanced: true,
  },
} as const

/** The paper's n: untroubled iterations before a longer step is tried. */
const PATIENCE = { patient: 4, eager: 0, never: Infinity }

/** The solver's options for those settings. */
export const pnpgVariant = ({ stepGrowth, innerStop }: Values<typeof PNPG_VARIANTS>) => ({
  innerStop,
  patience: PATIENCE[stepGrowth],
})
