import type { PetScan } from '../../data/pet/scan'
import type { MethodDescription } from '../shared/method'

/** The engine makes this map for every scan that gives one, so there is nothing more to run. */
export const attenuationMap: MethodDescription = {
  name: 'attenuation',
  title: 'Attenuation map',
  summary:
    'The map at 511 keV that corrects this scan, from its CT, its map or its transmission scan. Use it to check the alignment.',
  settings: {},
}

/** Why a method cannot run on this scan and what to do, or nothing if it can. */
export function petRefusal({ name }: MethodDescription, { prompts, attenuation }: PetScan): string | undefined {
  if (name === attenuationMap.name)
    return attenuation
      ? undefined
      : 'This scan gives no attenuation. Name a "ct", an "attenuationMap", or "blank" and "transmission" in its scan.json.'
  return prompts
    ? prompts.unreadable
    : `This scan has no "prompts", only a transmission scan. The method ${attenuationMap.name} reconstructs that.`
}
