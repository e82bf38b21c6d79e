/**
 * The default weights, chosen on simulated bodies in 2-D and 3-D over a hundredfold range of counts. They lie a little
 * below those of the least error, which keeps more of a small lesion.
 */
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
