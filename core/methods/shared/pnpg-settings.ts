import { rounded } from '../../base/numbers'
import type { Values } from '../../base/settings'
import type { Constraint } from '../../costs/composite'
import type { Sparsifier } from '../../costs/dual-prox'
import { totalVariationSparsifier } from '../../costs/total-variation-prox'
import { waveletSparsifier } from '../../costs/wavelet-prox'
import type { Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import type { WeightBound } from '../../solvers/weight-bound'
import { strengthSetting } from './common'
import { WAVELET_SETTINGS } from './wavelet-settings'

// What pnpg for CT and pnpg for PET share.

const PENALTIES = ['tv', 'anisotropic-tv', 'wavelet'] as const

export const PNPG_SETTINGS = {
  strength: {
    ...strengthSetting,
    help: `${strengthSetting.help} The top of the range is the weight at which this scan’s image goes blank.`,
  },
  penalty: {
    type: 'choice',
    label: 'Penalty',
    help: 'Total variation (tv) suits even regions with sharp edges; its anisotropic form favours edges along the axes. Wavelets keep more texture.',
    choices: PENALTIES,
    default: 'tv',
    advanced: true,
  },
  ...WAVELET_SETTINGS,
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

type Choice = Values<typeof PNPG_SETTINGS>

/** The paper's n: untroubled iterations before a longer step is tried. */
const PATIENCE = { patient: 4, eager: 0, never: Infinity }

/** The solver's options for those settings. */
export const pnpgVariant = ({ stepGrowth, innerStop }: Choice) => ({
  innerStop,
  patience: PATIENCE[stepGrowth],
})

export function sparsifierFor(device: Device, grid: Grid, choice: Choice, constraint?: Constraint): Sparsifier {
  return choice.penalty === 'wavelet'
    ? waveletSparsifier(device, grid, { ...choice, constraint })
    : totalVariationSparsifier(device, grid, { isotropic: choice.penalty === 'tv', constraint })
}

export const blankImageWarning = ({ weight, residual }: WeightBound, usual: number): string =>
  `The smoothing is at this scan’s upper bound, ${rounded(weight / usual, 3)} times the usual weight (found to a residual of ${rounded(residual, 1)}), so the image is blank. Lower the strength.`
