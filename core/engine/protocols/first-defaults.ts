import { hasKey } from '../../base/names'
import type { Recipe } from '../../data/job'

const PLAIN = { softenEdges: false }
const FIVE_PASSES = { ...PLAIN, iterations: 5 }

/** What these methods did in version 0.1.0 unless told otherwise, where that has changed since. */
const FIRST_DEFAULTS = new Map<string | undefined, object>([
  ...['pwls', 'shifted-poisson', 'mpg', 'transmission-descent'].map((name) => [name, PLAIN] as const),
  ...['osc-tv', 'osc-tv-poly'].map((name) => [name, FIVE_PASSES] as const),
])

/** That version had no `softenEdges`, and whatever is stored now names it. */
const predates = ({ method }: Partial<Recipe>, stored: object = {}) =>
  FIRST_DEFAULTS.has(method) && !hasKey(stored, 'softenEdges')

/** A recipe as it was meant. `stored` is the settings of its protocol, or all that its result reported. */
export function withFirstDefaults<R extends Partial<Recipe>>(recipe: R, stored?: object): R {
  if (!predates(recipe, stored)) return recipe
  const { method, settings = {} } = recipe
  const added = Object.entries(FIRST_DEFAULTS.get(method)!).filter(([key]) => !hasKey(settings, key))
  return { ...recipe, settings: { ...settings, ...Object.fromEntries(added) } }
}

/** A recipe to store, which cannot be taken for one of that version. */
export const withTodaysDefaults = <R extends Partial<Recipe>>(recipe: R): R =>
  predates(recipe, recipe.settings) ? { ...recipe, settings: { ...recipe.settings, softenEdges: true } } : recipe
