import { InputError } from '../base/errors'
import { sum } from '../base/numbers'
import { innerProduct } from '../base/numerics/matrix'
import { attenuations } from './attenuation'
import type { Filter, Table } from './beam'
import { airEnergyAbsorption, HIGHEST_KEV, LOWEST_KEV } from './elements'
import { findMaterial } from './materials'

export interface Spectrum {
  /** keV at the middle of each bin, rising. */
  readonly energies: Float64Array
  /** Photons in each bin, on any scale. */
  readonly fluence: Float64Array
}

/** From rows of (keV, photons in that row's bin), in any order and at any spacing. */
export function spectrumFromTable(table: Table): Spectrum {
  for (const [keV, photons] of table) {
    if (!(keV >= 0 && photons >= 0 && Number.isFinite(photons))) {
      throw new InputError(`A spectrum holds keV and photons, neither negative, but one row reads ${keV}, ${photons}.`)
    }
    if (keV > HIGHEST_KEV && photons > 0) {
      throw new InputError(
        `The spectrum reaches ${keV} keV, above the ${HIGHEST_KEV} keV that are covered. Is it in eV?`,
      )
    }
  }
  const rows = table.filter(([keV]) => keV >= LOWEST_KEV && keV <= HIGHEST_KEV).sort((a, b) => a[0] - b[0])
  if (!rows.some(([, photons]) => photons > 0)) {
    throw new InputError(
      `The spectrum has no photons from ${LOWEST_KEV} to ${HIGHEST_KEV} keV. Give its energies in keV.`,
    )
  }
  return { energies: Float64Array.from(rows, (row) => row[0]), fluence: Float64Array.from(rows, (row) => row[1]) }
}

/** The share of the photons of each energy that pass a layer. */
export function transmission({ material, mm, density }: Filter, energies: Float64Array): Float64Array {
  if (!(mm >= 0 && Number.isFinite(mm))) {
    throw new InputError(`The thickness of ${material} is ${mm} mm. A thickness must be a number, and not negative.`)
  }
  return attenuations(findMaterial(material, density), energies).map((mu) => Math.exp(-mu * mm))
}

export function filtered({ energies, fluence }: Spectrum, filter: Filter): Spectrum {
  const passed = transmission(filter, energies).map((share, bin) => share * fluence[bin])
  if (!(sum(passed) > 1e-100 * sum(fluence))) {
    throw new InputError(`No photons pass ${filter.mm} mm of ${filter.material}. Check that thickness.`)
  }
  return { energies, fluence: passed }
}

/** keV, weighted by fluence. */
export const meanEnergy = ({ energies, fluence }: Spectrum): number => innerProduct(fluence, energies) / sum(fluence)

/**
 * The mm of a material behind which a weighted beam has the given line integral. `weights` sum to 1.
 * The integral is concave in the thickness, so Newton's steps rise to the answer from any `start` below it.
 */
export function thicknessFor(integral: number, weights: ArrayLike<number>, mu: ArrayLike<number>, start = 0): number {
  let mm = start
  for (let step = 0; step < 100; step++) {
    let [passed, slope] = [0, 0]
    for (let bin = 0; bin < mu.length; bin++) {
      const share = weights[bin] * Math.exp(-mu[bin] * mm)
      passed += share
      slope += share * mu[bin]
    }
    const change = ((integral + Math.log(passed)) * passed) / slope
    mm += change
    if (Math.abs(change) <= 1e-6 * mm) break
  }
  return mm
}

export function normalised(values: Float64Array): Float64Array {
  const total = sum(values)
  return values.map((value) => value / total)
}

/** The mm of a material that halve the air kerma of a narrow beam. */
export function halfValueLayer({ energies, fluence }: Spectrum, material = 'Al'): number {
  const kerma = fluence.map((photons, bin) => photons * energies[bin] * airEnergyAbsorption(energies[bin]))
  return thicknessFor(Math.LN2, normalised(kerma), attenuations(material, energies))
}
