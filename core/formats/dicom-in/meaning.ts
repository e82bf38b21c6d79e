import type { Attributes } from '../../data/result/origin'
import type { Quantity, Unit } from '../../data/result/result'
import { derivedMapOf, NON_CONTRAST } from './derived-maps'
import { ownDescription } from './own-description'
import { codeOf, firstItemOf, itemsOf, numberOf, positiveOf, textOf } from './values'

/** What an image's values measure: `stored * slope + intercept`, in `unit`. */
export interface Meaning {
  readonly unit: Unit
  readonly quantity: Quantity
  readonly slope: number
  readonly intercept: number
  /** The header's own name for a unit that Sinoptic does not have. */
  readonly foreignUnit?: string
  /** A sentence on why the unit is unknown, or how it was inferred. */
  readonly note?: string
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
  const { MultienergyCTCharacteristicsSequence: characteristics, ImageComments } = header
  const stated = positiveOf((characteristics ? firstItemOf(characteristics) : header).MonoenergeticEnergyEquivalent)
  const words = `${ownDescription(header)};${textOf(ImageComments)}`
  const match =
    /(?<![\d.,])(\d{2,3}(?:[.,]\d+)?)[ _-]?keV/i.exec(words) ??
    /(?<![a-z])(?:Mono(?:E|energetic)?\+?|ME|VMI)[ _-]?(\d{2,3})(?![\d.,]| ?(?:mm|kV))/i.exec(words)
  const described = Number(match?.[1].replace(',', '.'))
  return stated ?? (described >= 20 && described <= 200 ? described : undefined)
}

function hounsfieldQuantity(header: Attributes): Quantity {
  const keV = energyOf(header)
  if (keV === undefined) return { kind: 'attenuation' }
  const map = derivedMapOf(header)
  if (!map) return { kind: 'monoenergetic', keV }
  return map.name === NON_CONTRAST ? { kind: 'non-contrast', keV, removed: ['iodine'] } : { kind: 'attenuation' }
}

const NO_RESCALE = 'The header lacks the Rescale Slope or Intercept, so the values are stored numbers and not'
const UNSPECIFIED = 'The rescale type is unspecified'

function petMeaning(header: Attributes): Meaning {
  const { units, suvType, mapping = {} } = petUnitsOf(header)
  const slope = numberOf(mapping.RealWorldValueSlope) ?? numberOf(header.RescaleSlope)
  const known = units === 'BQML' ? 'Bq/ml' : units === 'GML' && ['', 'BW'].includes(suvType) ? 'SUV' : undefined
  const unit = (slope === undefined ? undefined : known) ?? 'relative'
  return {
    unit,
    quantity: { kind: 'activity' },
    slope: slope ?? 1,
    intercept: numberOf(mapping.RealWorldValueIntercept) ?? numberOf(header.RescaleIntercept) ?? 0,
    foreignUnit: unit === 'relative' ? (!known && `${units} ${suvType}`.trim()) || 'not stated' : undefined,
    note: slope === undefined && units ? `${NO_RESCALE} ${known ?? units}.` : undefined,
  }
}

const isHounsfieldMapping = (mapping: Attributes) =>
  /HNSF/.test(codeOf(firstItemOf(mapping.MeasurementUnitsCodeSequence).CodeValue))

/** How stored values become real ones, and what the header calls those. A Modality LUT is applied with the pixels. */
function scalingOf(header: Attributes): { type: string; slope?: number; intercept?: number } {
  const [table] = itemsOf(header.ModalityLUTSequence)
  if (table) return { type: codeOf(table.ModalityLUTType) || 'US', slope: 1, intercept: 0 }
  const [slope, intercept] = [header.RescaleSlope, header.RescaleIntercept].map(numberOf)
  const mapping = itemsOf(header.RealWorldValueMappingSequence).find(isHounsfieldMapping)
  if (!mapping || (slope !== undefined && intercept !== undefined))
    return { type: codeOf(header.RescaleType), slope, intercept }
  return {
    type: 'HU',
    slope: numberOf(mapping.RealWorldValueSlope),
    intercept: numberOf(mapping.RealWorldValueIntercept),
  }
}

/** Workstations write "US" on reformats that are in HU, and on maps that are not. This says why a CT image is not. */
function doubtOfHounsfield(header: Attributes, intercept: number): string | undefined {
  const map = derivedMapOf(header)
  if (map && !map.inHounsfield) return `the images are ${map.name}`
  if (/LOCALIZER/.test(codeOf(header.ImageType))) return 'the image is a localizer'
  const signed = numberOf(header.PixelRepresentation) === 1 && !header.ModalityLUTSequence
  return intercept > AIR_HU && !signed ? 'the values cannot reach that of air' : undefined
}

export function meaningOf(header: Attributes): Meaning {
  if (isPet(header)) return petMeaning(header)
  const scaling = scalingOf(header)
  const { type, slope = 1, intercept = 0 } = scaling
  const mappings = itemsOf(header.RealWorldValueMappingSequence)
  const isCt = codeOf(header.Modality) === 'CT'
  const unknown = (note?: string): Meaning => {
    const foreignUnit =
      textOf(mappings[0]?.LUTExplanation) || (note || type === '' || type === 'US' ? 'not stated' : type)
    return { unit: 'none', quantity: { kind: 'attenuation' }, slope, intercept, foreignUnit, note }
  }
  const hounsfield = (note?: string): Meaning => ({
    unit: 'HU',
    quantity: hounsfieldQuantity(header),
    slope,
    intercept,
    note,
  })
  if (scaling.slope === undefined || scaling.intercept === undefined)
    return unknown(isCt ? `${NO_RESCALE} HU.` : undefined)
  const known = CT_TYPES.find(([pattern]) => pattern.test(type))
  if (known) {
    const [, unit, kind, factor = 1] = known
    const material = MATERIALS.exec(ownDescription(header))?.[0].toLowerCase() ?? 'material'
    const quantity = typeof kind === 'string' ? { kind, material } : kind
    return { unit, quantity, slope: slope * factor, intercept: intercept * factor }
  }
  if (/^(HU(?!_MOD)|HOUNSFIELD)/.test(type)) return hounsfield()
  if (!isCt || (type !== '' && type !== 'US')) return unknown()
  if (mappings.length > 0) return mappings.some(isHounsfieldMapping) ? hounsfield() : unknown()
  // By the standard an original CT slice is in HU, even where a scanner calls its unit unspecified.
  if (/^ORIGINAL\\\w*\\AXIAL/.test(codeOf(header.ImageType)) && !header.ModalityLUTSequence) return hounsfield()
  if (type === '') {
    const map = derivedMapOf(header)
    return map?.stated && !map.inHounsfield ? unknown(`The images are ${map.name}, and state no unit.`) : hounsfield()
  }
  const doubt = doubtOfHounsfield(header, intercept)
  return doubt
    ? unknown(`${UNSPECIFIED} and ${doubt}, so the values are not taken as HU.`)
    : hounsfield(`${UNSPECIFIED}. The values are taken as HU: check that air reads about −1000.`)
}

export const keVOf = ({ quantity }: Meaning): number | undefined =>
  quantity.kind === 'monoenergetic' ? quantity.keV : undefined
