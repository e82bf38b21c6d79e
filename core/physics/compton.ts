import { normalCdf, FWHM_PER_SIGMA } from '../base/numerics/normal'
import { ELECTRON_KEV, kleinNishina } from './attenuation'

/** Which photons a PET scanner counts. */
export interface EnergyResponse {
  /** The lowest and the highest keV. */
  readonly window: readonly [number, number]
  /** The FWHM at 511 keV, as a fraction. */
  readonly resolution: number
}

function accepted({ window: [low, high], resolution }: EnergyResponse, keV: number): number {
  const sigma = (resolution * Math.sqrt(keV * ELECTRON_KEV)) / FWHM_PER_SIGMA
  return normalCdf((high - keV) / sigma) - normalCdf((low - keV) / sigma)
}

/**
 * For an annihilation photon that turns by an angle of this cosine. `counted` is the chance of the turn for each
 * steradian, times the window's acceptance relative to that at 511 keV. `stopping` is the attenuation afterwards,
 * relative to that before.
 */
export function comptonTurn(response: EnergyResponse, cosine: number): { counted: number; stopping: number } {
  const kept = 1 / (2 - cosine)
  const total = kleinNishina(ELECTRON_KEV)
  const chance = (kept ** 2 * (kept + 1 / kept - 1 + cosine ** 2)) / (4 * Math.PI * total)
  return {
    counted: (chance * accepted(response, kept * ELECTRON_KEV)) / accepted(response, ELECTRON_KEV),
    stopping: kleinNishina(kept * ELECTRON_KEV) / total,
  }
}
