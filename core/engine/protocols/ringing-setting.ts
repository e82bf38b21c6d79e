import { sameName } from '../../base/names'
import type { Recipe } from '../../data/job'

/** These had no step against ringing at first, and now take it by default. */
const GAINED_IT = ['pwls', 'shifted-poisson', 'mpg', 'transmission-descent', 'osc-tv', 'osc-tv-poly']

/** A recipe that makes its result again. `used` is every setting that the result reported, so what it lacks did not run. */
export function withRingingAsMade<R extends Partial<Recipe>>(recipe: R, used: object = {}): R {
  const predates =
    GAINED_IT.includes(recipe.method ?? '') && !Object.keys(used).some((key) => sameName(key, 'softenEdges'))
  return predates ? { ...recipe, settings: { ...recipe.settings, softenEdges: false } } : recipe
}
