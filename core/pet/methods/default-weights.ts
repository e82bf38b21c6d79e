/** The default weights. docs/methods/pet-methods.md says how they were chosen. */
export const WEIGHTS = {
  // Multiples of the noise in a voxel's gradient.
  tv: 0.55,
  'anisotropic-tv': 0.4,
  lange: 0.6,
  wavelet: 1.2,
  l1: 1,
  // The gain in log-likelihood that an active voxel, or the split of a cell, must bring.
  lp: 10,
  partition: 8,
  'partition-averaged': 6.5,
}
