import type { WaterFigures } from './water-phantom'

/** The usual limit on water's value and on its uniformity, in HU. */
export const WATER_LIMIT = 5

/** The most that each figure may be, either side of 0. Noise depends on the technique, so it has no usual limit. */
export type WaterLimits = Omit<WaterFigures, 'noiseHu'> & { readonly noiseHu?: number }

export const USUAL_LIMITS: WaterLimits = { waterHu: WATER_LIMIT, uniformityHu: WATER_LIMIT }

export const FIGURE_NAMES = ['waterHu', 'noiseHu', 'uniformityHu'] as const

export const beyondLimits = (figures: WaterFigures, limits: WaterLimits) =>
  FIGURE_NAMES.filter((name) => !(Math.abs(figures[name]) <= (limits[name] ?? Infinity)))
