import { hasKey } from '../../base/names'
import type { Recipe } from '../../data/job'

/** These make a PET result without reconstructing counts. */
const WITHOUT_SCATTER = ['view', 'suv', 'attenuation']

/**
 * A PET recipe that says whether scatter is estimated. What was stored before there was an estimate does not say, and
 * meant only the corrections that the scan file names: `if-asked`. So what is stored now must say `on`.
 */
export function withScatterSetting<R extends Partial<Recipe>>(recipe: R, otherwise: 'on' | 'if-asked'): R {
  const { method, settings = {} } = recipe
  return !method || hasKey(settings, 'scatter') || WITHOUT_SCATTER.includes(method)
    ? recipe
    : { ...recipe, settings: { ...settings, scatter: otherwise } }
}
