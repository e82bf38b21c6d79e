import { typedNumber } from '../../core/base/typed-number'
import { suvBasis, suvEditDoubts } from '../../core/data/result/suv-basis'
import type { Recipe } from '../../core/data/job'
import type { MethodOffer } from '../../electron/shared/state'

/** What to ask about before SUV is computed from typed values. The offer's defaults are the header's values. */
export function suvDoubts({ method, settings = {} }: Recipe, offer?: MethodOffer): string[] {
  if (method !== 'suv' || !offer) return []
  const typed = Object.entries(settings).map(([key, value]) => [
    key,
    offer.settings[key].type === 'number' ? typedNumber(String(value)) : value,
  ])
  const header = Object.entries(offer.settings).map(([key, setting]) => [key, setting.default])
  return suvEditDoubts(suvBasis(Object.fromEntries(typed), Object.fromEntries(header)))
}
