import { rounded } from '../../base/numbers'
import { CAPTURE_TITLES } from '../review/capture'
import type { Quantity, ResultMap, Unit } from './result'

const atEnergy = (keV?: number): string => (keV === undefined ? '' : ` ${rounded(keV)} keV`)

export function kindOf(quantity: Quantity): string {
  switch (quantity.kind) {
    case 'attenuation':
      return `Attenuation${quantity.effect ? ` (${quantity.effect})` : ''}${atEnergy(quantity.keV)}`
    case 'monoenergetic':
      return `Monoenergetic${atEnergy(quantity.keV)}`
    case 'non-contrast':
      return `Virtual non-contrast${atEnergy(quantity.keV)}`
    case 'concentration':
      return `Concentration of ${quantity.material}`
    case 'fraction':
      return `Volume fraction of ${quantity.material}`
    case 'density':
      return 'Density'
    case 'z-effective':
      return 'Effective atomic number'
    case 'electron-density':
      return 'Electron density'
    case 'resolution':
      return 'Predicted resolution (FWHM)'
    case 'capture':
      return CAPTURE_TITLES[quantity.content]
    case 'activity':
      return 'Activity'
  }
}

const UNSPOKEN: readonly Unit[] = ['none', 'fraction']

/** Kind, energy and unit: "Monoenergetic 70 keV [HU]". */
export function titleOf({ quantity, unit }: Pick<ResultMap, 'quantity' | 'unit'>): string {
  if (quantity.kind === 'attenuation' && unit === 'none') return 'Image of unknown unit'
  return UNSPOKEN.includes(unit) ? kindOf(quantity) : `${kindOf(quantity)} [${unit}]`
}
