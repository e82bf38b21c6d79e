import { WAVELETS } from '../../operators/wavelet'

/** Default weights, as multiples of the noise in a voxel's gradient. docs/pet-methods.md says how they were chosen. */
export const WEIGHTS = {
  tv: 0.7,
  'anisotropic-tv': 0.5,
  wavelet: 1.2,
  l1: 1,
  lp: 10,
  partition: 3,
  'partition-averaged': 2,
  lange: 0.6,
}

export const waveletSetting = {
  type: 'choice',
  label: 'Wavelet',
  help: 'For the wavelet penalty. Haar suits flat regions, and the longer ones smooth uptake.',
  choices: WAVELETS,
  default: 'haar',
  advanced: true,
} as const
