import { sum } from '../base/numbers'
import { attenuation, attenuations } from './attenuation'
import type { MaterialLike } from './materials'

/** Two shapes of attenuation against energy, each 1 at the reference energy. The second is the steeper. */
export type Effects = readonly [flat: (keV: number) => number, steep: (keV: number) => number]

export const scaledTo = (reference: number, shape: (keV: number) => number) => {
  const atReference = shape(reference)
  return (keV: number): number => shape(keV) / atReference
}

export interface EffectFit {
  /** 1/mm at the reference energy, and the part of it that is the steep effect's. */
  readonly mu: number
  readonly steep: number
  /** The share of the curve's variance that the fit explains. */
  readonly explained: number
}

/** Weighted least squares over `energies`, exact at the reference energy. */
export function fitEffects(
  material: MaterialLike,
  [flat, steep]: Effects,
  reference: number,
  energies: Float64Array,
  weights: Float64Array,
): EffectFit {
  const mu = attenuation(material, reference)
  const truth = attenuations(material, energies)
  const average = (value: (k: number) => number) => sum(weights.map((weight, k) => weight * value(k))) / sum(weights)
  const rest = (k: number) => truth[k] - mu * flat(energies[k])
  const gap = (k: number) => steep(energies[k]) - flat(energies[k])
  const spread = average((k) => gap(k) ** 2)
  const part = spread > 1e-12 ? average((k) => rest(k) * gap(k)) / spread : 0
  const middle = average((k) => truth[k])
  const variance = average((k) => (truth[k] - middle) ** 2)
  return {
    mu,
    steep: part,
    explained: variance > 0 ? 1 - average((k) => (rest(k) - part * gap(k)) ** 2) / variance : 1,
  }
}
