import { InputError } from '../base/errors'
import { sum } from '../base/numbers'
import { elementCurve, HIGHEST_KEV, LOWEST_KEV } from './elements'
import { asMaterial, type MaterialLike } from './materials'

export const ELECTRON_KEV = 510.999
export const EFFECTIVE_Z_POWER = 2.94

/** Total attenuation, with coherent scatter, in cm²/g. */
export function massAttenuation(material: MaterialLike, keV: number): number {
  if (!(keV >= LOWEST_KEV && keV <= HIGHEST_KEV)) {
    throw new InputError(`Attenuation is known from ${LOWEST_KEV} to ${HIGHEST_KEV} keV, not at ${keV} keV.`)
  }
  let total = 0
  for (const { element, share } of asMaterial(material).parts) total += share * elementCurve(element).at(keV)
  return total
}

/** 1/mm */
export function attenuation(material: MaterialLike, keV: number): number {
  const found = asMaterial(material)
  return (massAttenuation(found, keV) * found.density) / 10
}

/** 1/mm at each energy. */
export function attenuations(material: MaterialLike, energies: ArrayLike<number>): Float64Array {
  const found = asMaterial(material)
  return Float64Array.from(energies, (keV) => attenuation(found, keV))
}

/** Moles of electrons in a gram, by element. */
const electronsOf = (material: MaterialLike): number[] =>
  asMaterial(material).parts.map(({ element, share }) => (share * element.z) / element.weight)

/** Mayneord's power mean over the electrons. */
export function effectiveZ(material: MaterialLike): number {
  const electrons = electronsOf(material)
  const powers = asMaterial(material).parts.map(({ element }, i) => electrons[i] * element.z ** EFFECTIVE_Z_POWER)
  return (sum(powers) / sum(electrons)) ** (1 / EFFECTIVE_Z_POWER)
}

/** Electrons in a volume, relative to water. */
export const electronDensity = (material: MaterialLike): number =>
  (asMaterial(material).density * sum(electronsOf(material))) / sum(electronsOf('water'))

/** keV of every edge, of any shell, at which the attenuation rises by more than a hundredth. */
export const absorptionEdges = (material: MaterialLike): number[] =>
  asMaterial(material)
    .parts.flatMap(({ element }) => elementCurve(element).edges)
    .filter((keV) => massAttenuation(material, keV) > 1.01 * massAttenuation(material, keV - 1e-4))

/** A free electron's Compton cross-section in units of 2πr², so that it tends to 4/3 at low energy. */
export function kleinNishina(keV: number): number {
  const a = keV / ELECTRON_KEV
  const log = Math.log1p(2 * a)
  return ((1 + a) / a ** 2) * ((2 * (1 + a)) / (1 + 2 * a) - log / a) + log / (2 * a) - (1 + 3 * a) / (1 + 2 * a) ** 2
}
