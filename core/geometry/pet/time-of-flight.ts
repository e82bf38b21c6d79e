/**
 * How finely a scanner times its coincidences, in picoseconds. A time is the arrival at a line's second end less that at
 * its first, so a positive one lies towards the first end. The bins ascend, and together are centred on the line's middle.
 */
export interface TimeOfFlight {
  /** The FWHM of a time. */
  readonly resolution: number
  readonly bins: number
  readonly width: number
}

/** From a line's middle to the decay: half of the speed of light. */
export const MM_PER_PS = 0.299792458 / 2

/** The time in the middle of a bin. */
export const timeOfBin = ({ bins, width }: Omit<TimeOfFlight, 'resolution'>, bin: number): number =>
  (bin - (bins - 1) / 2) * width

/** The bin of a time. It may lie outside the window. */
export const binOfTime = ({ bins, width }: TimeOfFlight, time: number): number => Math.floor(time / width + bins / 2)

/** Bins for times that come unbinned: an odd number that fill the window, each at most half of the resolution wide. */
export function binnedWindow(resolution: number, window: number): TimeOfFlight {
  const bins = Math.min(2 * Math.ceil(window / resolution - 0.5) + 1, MAX_MADE_BINS)
  return { resolution, bins, width: window / bins }
}

const MAX_MADE_BINS = 65
