import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import { product, type StoredArray } from './stored-array'

/** The most values that `numbers` and `text` give. */
export const SMALL_ARRAY = 2 ** 22

/** An array or a text in a MAT or HDF5 file. */
export interface Variable {
  /** With a slash between the names of groups or structures. */
  readonly path: string
  readonly shape: readonly number[]
  array(): Promise<StoredArray>
  /** All of a small array, at full precision; none for a text. */
  numbers(): number[]
  text(): string | undefined
  /** HDF5's `units` attribute. */
  readonly units?: string
}

const normal = (path: string) => path.replaceAll('.', '/').replace(/^\/+/, '')

export const findVariable = (variables: readonly Variable[], path: string): Variable | undefined =>
  variables.find((variable) => variable.path === path) ??
  variables.find((variable) => sameName(normal(variable.path), normal(path)))

const MILLIMETRES: [RegExp, number][] = [
  [/^m(et(er|re)s?)?$/, 1000],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^([uμ]m|microns?|micromet(er|re)s?)$/, 1e-3],
  [/^(nm|nanomet(er|re)s?)$/, 1e-6],
]

/** Nothing for what is no unit of length. */
export const millimetresIn = (unit: string): number | undefined =>
  MILLIMETRES.find(([name]) => name.test(unit.normalize('NFKC').trim().toLowerCase()))?.[1]

/** A length, where its unit is stated. */
export function millimetresOf(variable?: Variable): number | undefined {
  const length = (variable?.numbers()[0] ?? NaN) * (millimetresIn(variable?.units ?? '') ?? NaN)
  return Number.isFinite(length) ? length : undefined
}

/** Without a name, the only image-like array. */
export function pickVariable(variables: readonly Variable[], name: string, wanted?: string): Variable {
  const images = variables.filter(({ shape }) => shape.filter((size) => size > 1).length > 1)
  const arrays = images.length > 0 ? images : variables.filter(({ shape }) => product(shape) > 1)
  const found = wanted === undefined ? (arrays.length === 1 ? arrays[0] : undefined) : findVariable(variables, wanted)
  if (found) return found
  const listing =
    arrays
      .slice(0, 12)
      .map(({ path }) => path)
      .join(', ') || 'none'
  const problem = wanted === undefined ? 'does not hold exactly one array' : `has no array "${wanted}"`
  throw new InputError(`${name} ${problem}. Name one with "variable". Its arrays are: ${listing}.`)
}
