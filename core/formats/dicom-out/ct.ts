import type { Attributes } from '../../data/result/origin'
import type { Quantity, ResultMap } from '../../data/result/result'
import { codeOf } from '../dicom-in/values'
import { acquisitionsOf } from './acquisitions'
import { CARRIED, empty, pick } from './carried'
import type { Context, Modality } from './context'
import { multiEnergyAcquisition } from './multi-energy'
import { fineRescale, hounsfieldRescale, type Range } from './pixels'
import { unitLabelOf } from './value-labels'

const CT_IMAGE_STORAGE = '1.2.840.10008.5.1.4.1.1.2'

/** The fourth value of Image Type. */
const MULTI_ENERGY_TYPES: Partial<Record<Quantity['kind'], string>> = {
  monoenergetic: 'VMI',
  'non-contrast': 'MAT_REMOVED',
  concentration: 'MAT_SPECIFIC',
  fraction: 'MAT_FRACTIONAL',
  'z-effective': 'EFF_ATOMIC_NUM',
  'electron-density': 'ELECTRON_DENSITY',
}

/** The values on which all acquisitions agree. */
function common([first, ...others]: readonly Attributes[]): Attributes {
  const agreed = (keyword: string) => others.every((other) => String(other[keyword]) === String(first[keyword]))
  return pick(first, ['KVP', ...CARRIED.exposure].filter(agreed))
}

function acquisitionAttributes({ quantity }: ResultMap, context: Context): Attributes {
  const acquisitions = acquisitionsOf(context)
  const labelled = quantity.kind in MULTI_ENERGY_TYPES
  const acquisition = labelled ? multiEnergyAcquisition(acquisitions, context) : undefined
  if (!acquisition) {
    if (labelled) {
      context.warn(
        'The source does not describe two different beams or detectors, so the DICOM images give their kind and unit ' +
          'but no multi-energy acquisition.',
      )
    }
    return { KVP: '', ...common(acquisitions) }
  }
  const keV = 'keV' in quantity ? quantity.keV : undefined
  return {
    KVP: '',
    MultienergyCTAcquisition: 'YES',
    MultienergyCTAcquisitionSequence: [acquisition],
    MultienergyCTCharacteristicsSequence: keV ? [{ MonoenergeticEnergyEquivalent: keV }] : undefined,
  }
}

export function ctModality(map: ResultMap, range: Range, context: Context): Modality {
  const rescale = map.unit === 'HU' ? hounsfieldRescale(range) : fineRescale(range)
  const carried = pick(context.origin.attributes, CARRIED.ct)
  const { kernel } = context.result.report.settings
  const isLocalizer = codeOf(context.origin.attributes.ImageType).includes('LOCALIZER')
  const hasContrast = Object.keys(carried).some((keyword) => keyword.startsWith('ContrastBolus'))
  return {
    classUid: CT_IMAGE_STORAGE,
    attributes: {
      ...empty(hasContrast ? 'AcquisitionNumber ContrastBolusAgent' : 'AcquisitionNumber'),
      ...carried,
      ...acquisitionAttributes(map, context),
      ...(kernel && { ConvolutionKernel: String(kernel).toUpperCase() }),
      Modality: 'CT',
      ImageType: ['DERIVED', 'SECONDARY', isLocalizer ? 'LOCALIZER' : 'AXIAL'].concat(
        MULTI_ENERGY_TYPES[map.quantity.kind] ?? [],
      ),
      RescaleType: unitLabelOf(map).rescaleType,
    },
    slice: () => ({ rescale, attributes: {} }),
  }
}
