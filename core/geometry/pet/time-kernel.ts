import { clamp, range } from '../../base/numbers'
import { FWHM_PER_SIGMA, normalCdf } from '../../base/numerics/normal'
import { MM_PER_PS, type TimeOfFlight } from './time-of-flight'

/** The chance that a decay is timed into a bin, by its distance along the line from the bin's middle. */
export interface TimeKernel {
  /** Linear between its entries, which are an odd number with distance 0 in the middle and 0 at both ends. */
  readonly shares: Float32Array
  readonly entriesPerMm: number
  /** A whole number, so that one look-up serves all of a line's bins. */
  readonly entriesPerBin: number
}

/** In standard deviations. The Gaussian is scaled up after the cut, so that a decay's shares still sum to 1. */
const CUT = 3
const ENTRIES_PER_SIGMA = 8
const MAX_ENTRIES_PER_BIN = 1024

/** In mm. */
export const timeSigma = ({ resolution }: TimeOfFlight): number => (MM_PER_PS * resolution) / FWHM_PER_SIGMA

/** The length in mm of a box that weighs a line's voxels as unevenly as one time bin does. */
export const timeReach = (timing: TimeOfFlight): number =>
  2 * Math.sqrt(Math.PI * (timeSigma(timing) ** 2 + (MM_PER_PS * timing.width) ** 2 / 12))

/** For times that are exact, `span` is far less than a bin. The shares are then a density, for each bin's width. */
export function timeKernel(timing: TimeOfFlight, span = MM_PER_PS * timing.width): TimeKernel {
  const sigma = timeSigma(timing)
  const entriesPerBin = clamp(Math.ceil((ENTRIES_PER_SIGMA * span) / sigma), 1, MAX_ENTRIES_PER_BIN)
  const entriesPerMm = entriesPerBin / span
  const middle = Math.ceil((span / 2 + CUT * sigma) * entriesPerMm)
  const below = (mm: number) => normalCdf(clamp(mm / sigma, -CUT, CUT))
  const scale = (MM_PER_PS * timing.width) / span / (2 * normalCdf(CUT) - 1)
  const shares = Float32Array.from(range(2 * middle + 1), (entry) => {
    const distance = Math.abs(entry - middle) / entriesPerMm
    return scale * (below(span / 2 - distance) - below(-span / 2 - distance))
  })
  return { shares, entriesPerMm, entriesPerBin }
}
