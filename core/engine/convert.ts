import { InputError, UsageError } from '../base/errors'
import { rounded } from '../base/numbers'
import { resolveSettings, type Settings } from '../base/settings'
import type { UnitChoice } from '../data/job'
import { markedIfLossy } from '../data/result/lossy'
import type { Attributes, Origin } from '../data/result/origin'
import type { Result, Unit } from '../data/result/result'
import { suvEditDoubts } from '../data/result/suv-basis'
import type { ImageSeries } from '../data/scan/image-series'
import { meaningOf } from '../formats/dicom-in/meaning'
import { imageDoubts } from '../formats/dicom-in/suv/doubts'
import { suvFactors } from '../formats/dicom-in/suv/factors'
import { SUV_SETTINGS } from '../formats/dicom-in/suv/readings'
import { ENGINE_SETTINGS } from '../methods/shared/engine-settings'
import { attenuation } from '../physics/attenuation'
import { waterMuOf } from '../physics/beam-spectrum'
import { withGivenPixelSize } from './images/given-pixel-size'
import { suvOrigin } from './suv-origin'

export interface ConvertOptions {
  /** The series keeps its own unit without it. */
  readonly units?: UnitChoice
  /** As typed or stored: the inputs of SUV, or water's attenuation. */
  readonly settings?: Readonly<Record<string, unknown>>
  /** For the report. */
  readonly input?: string
}

interface Converted {
  readonly values: Float32Array
  readonly unit: Unit
  readonly how?: string
  readonly settings?: Settings
  readonly warnings?: readonly string[]
  /** The user's corrections to the header. */
  readonly attributes?: Attributes
  readonly origin?: Origin
  /** Of each plane, to SUV. */
  readonly factors?: readonly number[]
}

const WATER_SETTINGS = { waterMu: ENGINE_SETTINGS.waterMu } as const

/** Headers don't give the filtration; this is about that of a clinical CT tube on the central ray. */
const USUAL_FILTER = { material: 'Al', mm: 7 }

const SETTING_HINTS = {
  weight: 'KG',
  height: 'CM',
  sex: 'M|F|O',
  dose: 'MBQ',
  injectionTime: 'HH:MM',
  halfLife: 'SECONDS',
}

/** A factor for every plane: planes that were interpolated between two slices take the factor between theirs. */
function planeFactors({ grid, petSlices = [] }: ImageSeries, factors: number[]): number[] {
  const planes = []
  for (let z = 0, above = 0; z < grid.size[2]; z++) {
    while (above + 1 < petSlices.length && petSlices[above].z < z) above++
    const below = Math.max(above - 1, 0)
    const share = above === below ? 0 : (z - petSlices[below].z) / (petSlices[above].z - petSlices[below].z)
    planes.push(factors[below] + share * (factors[above] - factors[below]))
  }
  return planes
}

function scalePlanes({ grid, values }: ImageSeries, factors: number[]): Float32Array {
  const area = grid.size[0] * grid.size[1]
  const scaled = new Float32Array(values.length)
  for (const [z, factor] of factors.entries())
    for (let i = z * area; i < (z + 1) * area; i++) scaled[i] = values[i] * factor
  return scaled
}

function toSuv(series: ImageSeries, settings: ConvertOptions['settings'] = {}): Converted {
  if (!series.petSlices) throw new InputError(`SUV is for PET, and "${series.name}" is ${series.modality}.`)
  const given = resolveSettings(SUV_SETTINGS, settings)
  const headers = series.petSlices.map(({ header }) => header)
  const { inputs, factors } = suvFactors(headers, given)
  if (!factors) {
    const flags = inputs.missing.map((key) => `--set ${key}=${SETTING_HINTS[key]}`)
    throw new InputError(
      `${inputs.refusal}${flags.length > 0 ? ` Supply what is missing, in the form or as ${flags.join(' ')}` : ''}`,
    )
  }
  const planes = planeFactors(series, factors)
  const values = scalePlanes(series, planes)
  const weight = series.origin.marks?.pixelSizeUnknown ? undefined : inputs.values.weight
  const origin = suvOrigin(series.origin, headers, inputs)
  return {
    origin,
    values,
    factors: planes,
    unit: 'SUV',
    how: `as body-weight SUV${inputs.reference ? `, with the dose decayed to ${inputs.reference}` : ''}`,
    settings: Object.fromEntries(inputs.needed.map((key) => [key, inputs.values[key] ?? ''])),
    warnings: [...inputs.assumed, ...suvEditDoubts(origin.suv!), ...imageDoubts(values, series.grid, weight)],
    attributes: {
      ...(given.weight && { PatientWeight: given.weight }),
      ...(given.height && { PatientSize: given.height / 100 }),
      ...(given.sex && { PatientSex: given.sex }),
    },
  }
}

function waterOf({ name, keV, kVp }: ImageSeries, given?: number): { waterMu: number; warnings?: string[] } {
  if (given) return { waterMu: given }
  if (keV) return { waterMu: attenuation('water', keV) }
  if (!kVp) throw new InputError(`"${name}" states no tube voltage. Give water's attenuation with --set waterMu=.`)
  const waterMu = waterMuOf({ kVp, anode: 'W', anodeAngle: 7, filters: [USUAL_FILTER] })
  const basis = `${kVp} kVp with ${USUAL_FILTER.mm} mm of aluminium`
  return {
    waterMu,
    warnings: [`Water is taken as ${rounded(waterMu)}/mm, as for ${basis}. Set waterMu if you know it.`],
  }
}

function toAttenuationUnit(
  series: ImageSeries,
  unit: 'HU' | '1/mm',
  settings: ConvertOptions['settings'] = {},
): Converted {
  const given = resolveSettings(WATER_SETTINGS, settings).waterMu
  if (series.unit === unit) return { values: series.values, unit }
  if (series.unit !== 'HU' && series.unit !== '1/mm') {
    throw new InputError(
      `"${series.name}" has no values in ${unit}. ${series.unitNote ?? 'It does not hold attenuation.'} Leave out --units.`,
    )
  }
  const { waterMu, warnings } = waterOf(series, given)
  const values = series.values.map(
    unit === 'HU' ? (mu) => 1000 * (mu / waterMu - 1) : (hu) => waterMu * (1 + hu / 1000),
  )
  return { values, unit, how: `in ${unit}, with water at ${rounded(waterMu)}/mm`, settings: { waterMu }, warnings }
}

function inUnits(series: ImageSeries, { units, settings = {} }: ConvertOptions): Converted {
  if (units === 'suv') return toSuv(series, settings)
  if (units) return toAttenuationUnit(series, units === 'hu' ? 'HU' : '1/mm', settings)
  const [key] = Object.keys(settings)
  if (key !== undefined) throw new UsageError(`The setting ${key} has no use without --units.`)
  const { foreignUnit } = meaningOf(series.origin.attributes)
  const warnings =
    foreignUnit && !series.unitNote ? [`The values are neither HU nor Bq/ml. Their unit is: ${foreignUnit}.`] : []
  return { values: series.values, unit: series.unit, warnings }
}

/** A series as a result that can be written in any format. It shares the series' values unless the unit changes. */
export function convertSeries(read: ImageSeries, options: ConvertOptions = {}): Result {
  const start = performance.now()
  const { pixelSize, ...others } = options.settings ?? {}
  const series = withGivenPixelSize(read, pixelSize)
  const {
    values,
    unit,
    how,
    settings = {},
    warnings = [],
    attributes,
    origin = series.origin,
  } = inUnits(series, { ...options, settings: others })
  const { grid, axes, quantity } = series
  return markedIfLossy({
    maps: [{ name: 'image', grid, axes, values, quantity, unit }],
    report: {
      method: 'convert',
      device: 'cpu',
      input: options.input ?? series.name,
      settings: series === read ? settings : { ...settings, pixelSize: grid.voxel[0] },
      cost: [],
      seconds: (performance.now() - start) / 1000,
      warnings: [...series.warnings, ...warnings],
    },
    derivation: `Converted from the scanner's images${how ? ` ${how}` : ''}.`,
    origin: { ...origin, attributes: { ...origin.attributes, ...attributes } },
  })
}

/** PET in its own unit, with what shows it as SUV if its header allows that. */
export function viewableAsSuv(result: Result, series: ImageSeries): Result {
  if (!series.petSlices || series.unit === 'SUV' || !suvFactors(series.petSlices.map(({ header }) => header)).factors)
    return result
  const { factors = [], origin, warnings } = toSuv(series)
  const asSuv = { factors: new Set(factors).size === 1 ? [factors[0]] : factors, basis: origin?.suv, warnings }
  return { ...result, maps: result.maps.map((map) => ({ ...map, asSuv })) }
}
