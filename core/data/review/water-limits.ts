import type { WaterFigures } from './water-phantom'

/** The usual limit on water's value and on its uniformity, in HU. */
export const WATER_LIMIT = 5

/** The most that each figure may be, either side of 0. Noise depends on the technique, so it has no usual limit. */
export type WaterLimits = Omit<WaterFigures, 'noiseHu'> & { readonly noiseHu?: number }

export const USUAL_LIMITS: WaterLimits = { waterHu: WATER_LIMIT, uniformityHu: WATER_LIMIT }

export const FIGURE_NAMES = ['waterHu', 'noiseHu', 'uniformityHu'] as const

export const beyondLimits = (figures: WaterFigures, limits: WaterLimits) =>
  FIGURE_NAMES.filter((name) => !(Math.abs(figures[name]) <= (limits[name] ?? Infinity)))

/** A check as it is recorded. */
export interface WaterCheck extends WaterFigures {
  /** The same series has the same one, so checking it again replaces its record. */
  readonly id: string
  readonly scanner: string
  /** When it was scanned, by the scanner's clock, as 2025-03-04 07:12. */
  readonly scanned: string
  readonly series: string
  /** Voltage, thickness and kernel: only checks that share them have comparable noise. */
  readonly technique: string
  readonly mAs?: number
  /** Those that held when it was checked. */
  readonly limits: WaterLimits
  readonly passed: boolean
}
