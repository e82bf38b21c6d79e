import type { Attributes } from '../../data/result/origin'
import { firstItemOf, textOf } from './values'

/** Sinoptic names a series for its source, which may be of another energy or material, and says apart what it holds. */
export function ownDescription({ Manufacturer, RealWorldValueMappingSequence, SeriesDescription }: Attributes): string {
  const stated = Manufacturer === 'Sinoptic' && firstItemOf(RealWorldValueMappingSequence).LUTExplanation
  return textOf(stated || SeriesDescription)
}
