import { InputError } from '../base/errors'
import { didYouMean, nameKey } from '../base/names'
import { sum } from '../base/numbers'
import { addAmounts, massesOf, parseFormula, sameAtoms, type Amounts } from './chemical-formula'
import { ELEMENTS, type Element } from './elements'
import { LIBRARY, type LibraryEntry } from './library'

export interface Material {
  readonly name: string
  /** g/ml */
  readonly density: number
  /** Shares of the mass, which sum to 1. */
  readonly parts: readonly { readonly element: Element; readonly share: number }[]
}

/** A material, or what `findMaterial` takes. */
export type MaterialLike = Material | string

/** Osmium, the densest, has 22.6 g/ml: a higher figure is in another unit. */
export const HIGHEST_DENSITY = 25

/** Real molecules that spell an element in capitals. Others, such as CU and PB, can only mean the element. */
const MOLECULES = ['CO', 'HF']

let userEntries: readonly LibraryEntry[] = []
const found = new Map<string, Material>()

/** The built-in entries, then those of the user. */
export const listMaterials = (): LibraryEntry[] => [...LIBRARY, ...userEntries]

const namesOf = ({ name, aliases = [] }: LibraryEntry): string[] => [name, ...aliases]

function entryFor(name: string, entries: readonly LibraryEntry[], densityIsGiven: boolean): LibraryEntry | undefined {
  const key = nameKey(name)
  const atoms = parseFormula(name)
  const named = entries.find((entry) => namesOf(entry).some((other) => nameKey(other) === key))
  if (named) return named
  const withFormula = (fits: (formula: string) => boolean) => entries.find(({ formula }) => formula && fits(formula))
  const exact = atoms && withFormula((formula) => sameAtoms(atoms, parseFormula(formula) ?? new Map()))
  if (exact) return exact
  const element = ELEMENTS.find(({ symbol }) => nameKey(symbol) === key)
  const molecule = MOLECULES.find((formula) => nameKey(formula) === key)
  if (element && molecule && (!atoms || !densityIsGiven)) {
    throw new InputError(
      `"${name}" is unclear. Write ${element.symbol} for ${element.name}, or ${molecule}@DENSITY for the compound.`,
    )
  }
  const asWritten = atoms && { name, formula: name, category: 'formula', source: '' }
  if (asWritten && densityIsGiven && (molecule || !element)) return asWritten
  return withFormula((formula) => nameKey(formula) === key) ?? asWritten
}

function unknown(name: string, entries: readonly LibraryEntry[]): InputError {
  return new InputError(
    `The material "${name}" is unknown.${didYouMean(name, entries.flatMap(namesOf))} ` +
      'Give an element, a name from the library, or a formula with its density in g/ml, such as CaCO3@2.71.',
  )
}

function partsOf({ name, formula, massFractions = {} }: LibraryEntry): Material['parts'] {
  const masses = new Map<Element, number>()
  if (formula !== undefined) {
    const atoms = parseFormula(formula)
    if (!atoms) throw new InputError(`The formula of "${name}", ${formula}, cannot be read. Write it like Ca5(PO4)3F.`)
    addAmounts(masses, massesOf(atoms), 1)
  }
  for (const [ingredient, amount] of Object.entries(massFractions)) addAmounts(masses, sharesOf(ingredient), amount)
  const total = sum([...masses.values()])
  if (!(total > 0)) throw new InputError(`"${name}" needs a formula or mass fractions.`)
  return [...masses].filter(([, mass]) => mass > 0).map(([element, mass]) => ({ element, share: mass / total }))
}

function sharesOf(ingredient: string): Amounts {
  const entry = entryFor(ingredient, LIBRARY, true)
  if (!entry) throw unknown(ingredient, LIBRARY)
  return new Map(partsOf(entry).map(({ element, share }) => [element, share]))
}

function lookUp(text: string, given?: number): Material {
  const [, written, suffix] = /^([^@]*)(?:@(.*))?$/s.exec(text) ?? []
  const name = written.trim()
  const stated = given ?? (suffix === undefined ? undefined : Number(suffix.replace(',', '.')))
  const entry = entryFor(name, listMaterials(), stated !== undefined)
  if (!entry) throw unknown(name, listMaterials())
  const density = stated ?? entry.density
  if (density === undefined) {
    throw new InputError(`The density of "${name}" is unknown. Add it in g/ml, as in ${name}@1.5.`)
  }
  if (!(density > 0 && density <= HIGHEST_DENSITY)) {
    throw new InputError(`The density of "${text}" must be a number of g/ml above 0 and up to ${HIGHEST_DENSITY}.`)
  }
  return { name: entry.name, density, parts: partsOf(entry) }
}

/** By name, alias, element or formula. `density`, or `@density` after the name, replaces the library's g/ml. */
export function findMaterial(name: string, density?: number): Material {
  const key = `${name}\n${density}`
  const material = found.get(key) ?? lookUp(name, density)
  found.set(key, material)
  return material
}

export const asMaterial = (material: MaterialLike): Material =>
  typeof material === 'string' ? findMaterial(material) : material

/** Replaces the user's entries. None may take a name in use, which would silently change what a scan file means. */
export function setUserMaterials(entries: readonly LibraryEntry[]): void {
  const taken = new Set(LIBRARY.flatMap((entry) => [...namesOf(entry), entry.formula ?? '']).map(nameKey))
  for (const entry of entries) {
    partsOf(entry)
    for (const name of namesOf(entry)) {
      if (taken.has(nameKey(name))) throw new InputError(`The material name "${name}" is taken. Choose another.`)
    }
    for (const name of namesOf(entry)) taken.add(nameKey(name))
  }
  userEntries = entries
  found.clear()
}
