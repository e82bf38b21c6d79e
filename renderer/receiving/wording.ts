import { rounded } from '../../core/base/numbers'
import { thicknessRange, type Facts, type Rule } from '../../electron/shared/rules'
import { joined } from '../../electron/shared/wording'

export const seriesTitle = ({ seriesDescription }: Facts): string => seriesDescription || 'No description'

export const factsLine = ({ modality, stations, kernel, thickness }: Facts): string =>
  joined(modality, stations[0], kernel, thickness !== undefined && `${rounded(thickness, 3)} mm`)

function thicknessText(when: Rule['when']): string | undefined {
  const { min, max } = thicknessRange(when)
  if (min === undefined) return max === undefined ? undefined : `up to ${max} mm`
  return max === undefined ? `${min} mm or more` : min === max ? `${min} mm` : `${min} to ${max} mm`
}

export function conditionsLine(when: Rule['when']): string {
  const named = (label: string, pattern?: string) => pattern && `${label} “${pattern}”`
  const { modality, station, seriesDescription, kernel } = when
  const patterns = [named('station', station), named('description', seriesDescription), named('kernel', kernel)]
  return joined(modality, ...patterns, thicknessText(when)) || 'Every series'
}
