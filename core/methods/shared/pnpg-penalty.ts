import { rounded } from '../../base/numbers'
import type { Values } from '../../base/settings'
import type { Constraint } from '../../costs/composite'
import type { Sparsifier } from '../../costs/dual-prox'
import { totalVariationSparsifier } from '../../costs/total-variation-prox'
import { waveletSparsifier } from '../../costs/wavelet-prox'
import type { Device } from '../../device/device'
import type { Grid } from '../../geometry/grid'
import type { WeightBound } from '../../solvers/weight-bound'
import type { WAVELET_SETTINGS } from './sparse-settings'

// What pnpg for CT and pnpg for PET share.

export const PNPG_PENALTIES = ['tv', 'anisotropic-tv', 'wavelet'] as const

type Choice = Values<typeof WAVELET_SETTINGS> & { readonly penalty: (typeof PNPG_PENALTIES)[number] }

export function sparsifierFor(device: Device, grid: Grid, choice: Choice, constraint?: Constraint): Sparsifier {
  return choice.penalty === 'wavelet'
    ? waveletSparsifier(device, grid, { ...choice, constraint })
    : totalVariationSparsifier(device, grid, { isotropic: choice.penalty === 'tv', constraint })
}

export const blankImageWarning = ({ weight, residual }: WeightBound, usual: number): string =>
  `The smoothing is at this scan’s upper bound, ${rounded(weight / usual, 3)} times the usual weight (found to a residual of ${rounded(residual, 1)}), so the image is blank. Lower the strength.`
