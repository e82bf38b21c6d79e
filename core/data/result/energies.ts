import { range } from '../../base/numbers'

/** keV: every energy at which a spectral result can be shown. */
export const VIEW_ENERGIES: readonly number[] = range(181).map((step) => 20 + step)

/** For one map of a basis: what one of its units attenuates at each of `VIEW_ENERGIES`, relative to water. */
export type EnergyWeights = readonly number[]

/** HU = AIR_HU + the sum over the basis maps of this times the map. */
export const huPerUnit = (weights: EnergyWeights, keV: number): number => 1000 * weights[keV - VIEW_ENERGIES[0]]

export const AIR_HU = -1000

/** HU at each of `VIEW_ENERGIES`, for some amount of each basis map. */
export const spectralCurve = (parts: readonly { weights: EnergyWeights; amount: number }[]): number[] =>
  VIEW_ENERGIES.map((keV) => parts.reduce((hu, { weights, amount }) => hu + amount * huPerUnit(weights, keV), AIR_HU))
