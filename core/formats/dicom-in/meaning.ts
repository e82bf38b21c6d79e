import type { Attributes } from '../../data/result/origin'
import type { Quantity, Unit } from '../../data/result/result'
import { codeOf, firstItemOf, itemsOf, numberOf, positiveOf, textOf } from './values'

/** What an image's values measure: `stored * slope + intercept`, in `unit`. */
export interface Meaning {
  readonly unit: Unit
  readonly quantity: Quantity
  readonly slope: number
  readonly intercept: number
  /** The header's own name for a unit that Sinoptic does not have. */
  readonly foreignUnit?: string
}

export const AIR_HU = -1000

/** Enhanced PET has UCUM codes in place of Units and SUV Type. */
const PET_CODES: [RegExp, units: string, suvType?: string][] = [
  [/^BQ\/ML$/, 'BQML'],
  [/SUVBW/, 'GML', 'BW'],
  [/SUVLBM.*JAMES128/, 'GML', 'LBMJAMES128'],
  [/SUVLBM.*JANMA/, 'GML', 'LBMJANMA'],
  [/SUVLBM/, 'GML', 'LBM'],
  [/SUVIBW/, 'GML', 'IBW'],
  [/SUVBSA/, 'CM2ML', 'BSA'],
]

/** Rescale Type, with the factor that brings it to our unit. */
const CT_TYPES: [RegExp, Unit, 'concentration' | 'fraction' | Quantity, factor?: number][] = [
  [/^(MGML|MG\/(ML|CM3|CC))$/, 'mg/ml', 'concentration'],
  [/^100UG\/(ML|CM3|CC)$/, 'mg/ml', 'concentration', 0.1],
  [/^PCT$/, 'fraction', 'fraction', 0.01],
  [/^Z_EFF$/, 'none', { kind: 'z-effective' }],
  [/^EDW$/, 'relative', { kind: 'electron-density' }],
  [/^(GML|G\/(ML|CM3))$/, 'g/ml', { kind: 'density' }],
  [/^MM$/, 'mm', { kind: 'resolution' }],
  [/^(1\/MM|\/MM|MM-1)$/, '1/mm', { kind: 'attenuation' }],
]

const MATERIALS = /iodine|water|calcium|gadolinium|bone|fat|blood|air/i

export const isPet = (header: Attributes): boolean => codeOf(header.Modality) === 'PT'

/** PET's Units and SUV Type, and the value mapping that they came from where the header has no Units. */
export function petUnitsOf(header: Attributes): { units: string; suvType: string; mapping?: Attributes } {
  for (const mapping of header.Units ? [] : itemsOf(header.RealWorldValueMappingSequence)) {
    const code = codeOf(firstItemOf(mapping.MeasurementUnitsCodeSequence).CodeValue)
    const [, units, suvType = ''] = PET_CODES.find(([pattern]) => pattern.test(code)) ?? []
    if (units) return { units, suvType, mapping }
  }
  return { units: codeOf(header.Units), suvType: codeOf(header.SUVType) }
}

/** The standard attribute, else what vendors write: "70 keV", "MonoE 70", "ME70", "VMI-70". */
function energyOf(header: Attributes): number | undefined {
  const { MultienergyCTCharacteristicsSequence: characteristics, SeriesDescription, ImageComments } = header
  const stated = positiveOf((characteristics ? firstItemOf(characteristics) : header).MonoenergeticEnergyEquivalent)
  const words = `${textOf(SeriesDescription)};${textOf(ImageComments)}`
  const match =
    /(?<![\d.,])(\d{2,3}(?:[.,]\d+)?)[ _-]?keV/i.exec(words) ??
    /(?<![a-z])(?:Mono(?:E|energetic)?\+?|ME|VMI)[ _-]?(\d{2,3})(?![\d.,]| ?(?:mm|kV))/i.exec(words)
  const described = Number(match?.[1].replace(',', '.'))
  return stated ?? (described >= 20 && described <= 200 ? described : undefined)
}

function hounsfieldQuantity(header: Attributes): Quantity {
  const keV = energyOf(header)
  if (keV === undefined) return { kind: 'attenuation' }
  const removed = /MAT_REMOVED|\bVNC\b|\bVUE\b/.test(`${codeOf(header.ImageType)} ${codeOf(header.SeriesDescription)}`)
  return removed ? { kind: 'non-contrast', keV, removed: ['iodine'] } : { kind: 'monoenergetic', keV }
}

export function meaningOf(header: Attributes): Meaning {
  const [slope, intercept] = [numberOf(header.RescaleSlope) ?? 1, numberOf(header.RescaleIntercept) ?? 0]
  if (isPet(header)) {
    const { units, suvType, mapping = {} } = petUnitsOf(header)
    const unit = units === 'BQML' ? 'Bq/ml' : units === 'GML' && ['', 'BW'].includes(suvType) ? 'SUV' : 'relative'
    return {
      unit,
      quantity: { kind: 'activity' },
      slope: numberOf(mapping.RealWorldValueSlope) ?? slope,
      intercept: numberOf(mapping.RealWorldValueIntercept) ?? intercept,
      foreignUnit: unit === 'relative' ? `${units} ${suvType}`.trim() || 'not stated' : undefined,
    }
  }
  const type = codeOf(header.RescaleType)
  const known = CT_TYPES.find(([pattern]) => pattern.test(type))
  if (known) {
    const [, unit, kind, factor = 1] = known
    const material = MATERIALS.exec(textOf(header.SeriesDescription))?.[0].toLowerCase() ?? 'material'
    const quantity = typeof kind === 'string' ? { kind, material } : kind
    return { unit, quantity, slope: slope * factor, intercept: intercept * factor }
  }
  // By the standard an original CT slice is in HU, even where a scanner calls its unit unspecified.
  const original = type === 'US' && /^ORIGINAL\\\w*\\AXIAL/.test(codeOf(header.ImageType))
  if (/^(HU|HOUNSFIELD)/.test(type) || (codeOf(header.Modality) === 'CT' && (type === '' || original))) {
    return { unit: 'HU', quantity: hounsfieldQuantity(header), slope, intercept }
  }
  const label = textOf(firstItemOf(header.RealWorldValueMappingSequence).LUTExplanation)
  const foreignUnit = label || (type === '' || type === 'US' ? 'not stated' : type)
  return { unit: 'none', quantity: { kind: 'attenuation' }, slope, intercept, foreignUnit }
}

export const keVOf = ({ quantity }: Meaning): number | undefined =>
  quantity.kind === 'monoenergetic' ? quantity.keV : undefined
