// Kernels as a scanner has them: each is a modulation transfer function in line pairs per centimetre,
//
//     T(f) = (1 + b u²) exp(−ln(2 + 2b) uᵖ),   u = f / f₅₀
//
// so T(0) = 1, which keeps HU, and T(f₅₀) = ½. The filter's gain is T over the blur of sampling, so that T is what the
// image has, whatever the detector's pitch.

interface Kernel {
  /** f₅₀. */
  readonly resolution: number
  /** The most that f₅₀ may be, as a share of the finest that is sampled. These keep the kernels apart on a coarse scan. */
  readonly reach: number
  /** b, which enhances edges. */
  readonly boost: number
  /** p. */
  readonly steepness: number
}

export const KERNELS = {
  soft: { resolution: 3, reach: 0.42, boost: 0, steepness: 2 },
  standard: { resolution: 4, reach: 0.56, boost: 0, steepness: 2.5 },
  lung: { resolution: 6, reach: 0.7, boost: 1.2, steepness: 4 },
  bone: { resolution: 7, reach: 0.82, boost: 0.3, steepness: 4 },
} satisfies Record<string, Kernel>

export type KernelName = keyof typeof KERNELS

/** The Nyquist frequency of a spacing in mm, in line pairs per centimetre. */
export const finestOf = (spacing: number): number => 5 / spacing

/** Voxels only sample the image, so they may be this much coarser than the detector before they hold a kernel back. */
const VOXEL_SLACK = 1.15

/** The f₅₀ that a detector's pitch at the axis and a voxel, both in mm, allow a kernel. */
export const resolutionOf = (name: KernelName, pitch: number, voxel: number): number =>
  Math.min(KERNELS[name].resolution, KERNELS[name].reach * finestOf(Math.max(pitch, voxel / VOXEL_SLACK)))

/** The gain at a share of the detector's Nyquist frequency. */
export function kernelGain(name: KernelName, pitch: number, voxel: number): (share: number) => number {
  const { boost, steepness } = KERNELS[name]
  const half = resolutionOf(name, pitch, voxel) / finestOf(pitch)
  return (share) => {
    const [u, phase] = [share / half, (Math.PI * share) / 2]
    // A pixel's width blurs by one sinc, and linear interpolation between pixels by two.
    const blur = share === 0 ? 1 : (Math.sin(phase) / phase) ** 3
    return ((1 + boost * u * u) * Math.exp(-Math.log(2 + 2 * boost) * u ** steepness)) / blur
  }
}
