import { clamp, smoothStep } from '../../base/numbers'

/** Gain at a frequency given as a share of the cut-off. From sharpest to smoothest. */
export const WINDOWS = {
  ramp: () => 1,
  'shepp-logan': (f: number) => (f === 0 ? 1 : Math.sin((Math.PI * f) / 2) / ((Math.PI * f) / 2)),
  cosine: (f: number) => Math.cos((Math.PI * f) / 2),
  hamming: (f: number) => 0.54 + 0.46 * Math.cos(Math.PI * f),
  hann: (f: number) => 0.5 + 0.5 * Math.cos(Math.PI * f),
} satisfies Record<string, (f: number) => number>

export type WindowName = keyof typeof WINDOWS

export interface RampFilter {
  readonly window: WindowName
  /** As a share of the detector's Nyquist frequency. */
  readonly cutoff: number
  /** In place of both: the gain at a share of that frequency. */
  readonly kernel?: (share: number) => number
}

/**
 * Taps of the windowed ramp for unit column spacing. The ramp is sampled in space, where it is exact: sampling it in
 * frequency would shift every value. `arcStep` is the angle between the columns of an arc detector.
 */
export function rampTaps(columns: number, { window, cutoff, kernel }: RampFilter, arcStep = 0): Float32Array {
  const half = 2 * columns
  const cosines = Float64Array.from({ length: 2 * half }, (_, k) => Math.cos((Math.PI * k) / half))
  // The transform of an even sequence around a circle, which is its own inverse but for a factor.
  const cosineSums = (values: Float64Array, count: number) =>
    Float64Array.from({ length: count }, (_, k) => {
      let sum = values[0] + (k % 2 ? -1 : 1) * values[half]
      for (let n = 1, at = k; n < half; n++, at += at + k < 2 * half ? k : k - 2 * half)
        sum += 2 * values[n] * cosines[at]
      return sum
    })
  const ramp = Float64Array.from({ length: half + 1 }, (_, n) => (n === 0 ? 0.25 : n % 2 ? -1 / (Math.PI * n) ** 2 : 0))
  // A sudden cut-off would ring, so the gain fades around it wherever there is room below Nyquist.
  const fade = clamp(1 / cutoff - 1, 1e-9, 0.5)
  const gainAt = (f: number) => WINDOWS[window](Math.min(f, 1)) * smoothStep((1 + fade - f) / (2 * fade))
  const gain = kernel ?? (cutoff === 1 ? WINDOWS[window] : (share: number) => gainAt(share / cutoff))
  const spectrum = cosineSums(ramp, half + 1).map((value, k) => (value * gain(k / half)) / (2 * half))
  const curvature = (n: number) =>
    n * arcStep > 0 && n * arcStep < 3 ? ((n * arcStep) / Math.sin(n * arcStep)) ** 2 : 1
  return Float32Array.from(cosineSums(spectrum, columns), (tap, n) => tap * curvature(n))
}
