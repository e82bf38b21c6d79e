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
