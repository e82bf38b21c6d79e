import { UsageError } from '../base/errors'
import { nameKey } from '../base/names'
import { range, sum } from '../base/numbers'
import { applied, pseudoInverse } from '../base/numerics/matrix'
import { attenuation, electronDensity, kleinNishina } from '../physics/attenuation'
import { CONTRAST_ELEMENTS } from '../physics/library'
import { findMaterial, listMaterials, type Material } from '../physics/materials'
import type { BasisFunction } from './spectral-model'

/** One thing that a voxel is made of. In its image, 1 means the pure material at its own density. */
export interface Component {
  /** Names its map: as the user wrote it, in lower case. */
  readonly name: string
  readonly mu: BasisFunction
  /** Absent for the photoelectric and Compton effects, whose images are their attenuation at 70 keV in 1/mm. */
  readonly material?: Material
}

export type Basis = readonly Component[]

/** The energy of the usual monoenergetic image, which looks much like one at 120 kV. */
export const REFERENCE_KEV = 70

const EFFECTS = new Map<string, BasisFunction>([
  ['photoelectric', (keV) => (REFERENCE_KEV / keV) ** 3],
  ['compton', (keV) => kleinNishina(keV) / kleinNishina(REFERENCE_KEV)],
])

/** Safe as a file's name. */
export const mapName = (written: string): string =>
  written
    .split('@')[0]
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '')

export function componentOf(written: string): Component {
  const effect = EFFECTS.get(nameKey(written))
  if (effect) return { name: nameKey(written), mu: effect }
  const material = findMaterial(written)
  return { name: mapName(written), material, mu: (keV) => attenuation(material, keV) }
}

/** The components that the setting `materials` names. */
export function basisOf(names: readonly string[], find = componentOf): Basis {
  if (names.length < 2) throw new UsageError('Name at least two materials, as in materials=water,iodine.')
  const basis = names.map((name) => find(name))
  basis.forEach(({ name, material }, index) => {
    const first = basis.findIndex(
      (other) => other.name === name || (material && other.material?.name === material.name),
    )
    if (first < index) {
      throw new UsageError(`The materials "${names[first]}" and "${names[index]}" are the same. Name each only once.`)
    }
  })
  return basis
}

export const materialsIn = (basis: Basis): Material[] => basis.flatMap(({ material }) => material ?? [])

/** The elements in a material that are given for contrast, with their shares of its mass. */
export const contrastParts = ({ parts }: Material): Material['parts'] =>
  parts.filter(({ element, share }) => CONTRAST_ELEMENTS.includes(element.symbol) && share > 0.001)

export const isContrast = ({ material }: Component): boolean =>
  material !== undefined &&
  (contrastParts(material).length > 0 ||
    listMaterials().some(({ name, category }) => name === material.name && category === 'contrast agent'))

/**
 * What one unit of a component adds to a quantity that is linear in the amount of matter, such as electron density. An
 * effect is no matter, so it counts as the mixture of water and calcite that attenuates most like it.
 */
export function amountIn({ material, mu }: Component, quantity: (material: Material) => number = electronDensity) {
  if (material) return quantity(material)
  const references = ['water', 'calcite'].map((name) => findMaterial(name))
  const energies = range(21).map((step) => 40 + 5 * step)
  const fit = pseudoInverse(energies.map((keV) => references.map((reference) => attenuation(reference, keV))))
  return sum(applied(fit, energies.map(mu)).map((share, index) => share * quantity(references[index])))
}
