import { InputError } from '../../../base/errors'
import { rounded } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { formatMoment } from '../../moments'
import { meaningOf, petUnitsOf } from '../meaning'
import { seriesMoment } from '../times'
import { codeOf, positiveOf } from '../values'
import { MASS_FORMULAS, massFor, surfaceArea } from './body-size'
import { correctionDoubts, decayCorrectionOf, referenceOf, type Reference } from './decay'
import { bodyDoubts, sliceDoubts, uptakeDoubts } from './doubts'
import { readSuvValues, SUV_SETTINGS, type SuvKey, type SuvOverrides, type SuvValues } from './readings'
import { firstAcquisition } from './timing'

/** What body-weight SUV is computed from, as plain data for a form or a report. */
export interface SuvInputs {
  /** DICOM's Units, SUV Type and Decay Correction. */
  readonly units: string
  readonly suvType: string
  readonly decayCorrection: string
  /** Every value that is known, in the units of SUV_SETTINGS. */
  readonly values: SuvOverrides
  /** The values that this series needs, and those of them that the user must still supply. */
  readonly needed: readonly SuvKey[]
  readonly missing: readonly SuvKey[]
  /** What the dose is decayed to. */
  readonly reference?: string
  /** Sentences on what was assumed or looks wrong. */
  readonly assumed: readonly string[]
  /** Why SUV cannot be computed. Absent if it can. */
  readonly refusal?: string
}

/** One way from a series' own unit to SUV. */
interface Route {
  readonly needed: readonly SuvKey[]
  readonly convert: (values: SuvValues) => { factors: number[]; reference?: Reference }
}

const KEYS = Object.keys(SUV_SETTINGS) as SuvKey[]

const inWords = (keys: readonly SuvKey[]) => keys.map((key) => SUV_SETTINGS[key].label.toLowerCase()).join(', ')

/** `scales` bring each slice to Bq/ml. */
function fromActivity(headers: readonly Attributes[], scales: number[]): Route {
  const perBecquerel = ({ weight, dose }: SuvValues) => scales.map((scale) => (scale * weight * 1000) / (dose * 1e6))
  if (decayCorrectionOf(headers[0]) === 'ADMIN') {
    return { needed: ['weight', 'dose'], convert: (values) => ({ factors: perBecquerel(values) }) }
  }
  return {
    needed: ['weight', 'dose', 'injectionTime', 'halfLife'],
    convert(values) {
      const reference = referenceOf(headers, values.halfLife, values.injectionTime)
      const growth = reference.moments.map((moment) => 2 ** ((moment - values.injectionTime) / values.halfLife))
      return { factors: perBecquerel(values).map((factor, i) => factor * growth[i]), reference }
    },
  }
}

function routeOf(headers: readonly Attributes[], corrected: boolean): Route {
  const { units, suvType } = petUnitsOf(headers[0])
  const { note } = meaningOf(headers[0])
  if (note) throw new InputError('the header gives no Rescale Slope, so the stored numbers have no unit')
  const uniform = (needed: SuvKey[], factor: (values: SuvValues) => number): Route => ({
    needed,
    convert: (values) => ({ factors: headers.map(() => factor(values)) }),
  })
  const ones = headers.map(() => 1)
  if (units === 'BQML') return fromActivity(headers, ones)
  if (units === 'CM2ML')
    return uniform(['weight', 'height'], (v) => (v.weight * 1000) / surfaceArea(v.weight, v.height))
  if (units === 'GML') {
    if (suvType === '' || suvType === 'BW') return uniform([], () => 1)
    const masses = MASS_FORMULAS.get(suvType)
    if (!masses) throw new InputError(`the SUV Type ${suvType} is not one that can be turned into body weight`)
    return uniform(['weight', 'height', 'sex'], (v) => v.weight / massFor(v.sex, masses(v.weight, v.height)))
  }
  if (units !== 'CNTS')
    throw new InputError(`the images' unit is ${units || 'not stated'}, which is no activity concentration`)
  const [toSuv, toActivity] = ['PhilipsSuvScale', 'PhilipsActivityScale'].map((keyword) => {
    const scales = headers.flatMap((header) => positiveOf(header[keyword]) ?? [])
    return scales.length === headers.length ? scales : undefined
  })
  // Only the way through Bq/ml can take in a corrected weight or dose.
  if (toActivity && (corrected || !toSuv)) return fromActivity(headers, toActivity)
  if (toSuv) return { needed: [], convert: () => ({ factors: toSuv }) }
  throw new InputError('the images hold counts, with no factor that calibrates them')
}

/** Philips gives a factor to SUV and one to Bq/ml, which the header's dose and weight must turn into each other. */
function scaleDoubts(headers: readonly Attributes[], values: SuvValues): string[] {
  const [toSuv, toActivity] = [headers[0].PhilipsSuvScale, headers[0].PhilipsActivityScale].map(positiveOf)
  if (!toSuv || !toActivity) return []
  try {
    const percent =
      100 *
      Math.abs(
        fromActivity(
          headers,
          headers.map(() => toActivity),
        ).convert(values).factors[0] /
          toSuv -
          1,
      )
    return percent > 3
      ? [`The dose, weight and times give an SUV that differs by ${Math.round(percent)}% from Philips' own factor.`]
      : []
  } catch (error) {
    if (error instanceof InputError) return []
    throw error
  }
}

function doubts(
  headers: readonly Attributes[],
  values: SuvValues,
  needed: readonly SuvKey[],
  unused: SuvKey[],
  scan?: number,
): string[] {
  const [header] = headers
  const uptake = needed.includes('injectionTime') ? (scan ?? NaN) - values.injectionTime : NaN
  const uncorrected = header.CorrectedImage !== undefined && !codeOf(header.CorrectedImage).includes('ATTN')
  return [
    ...(uncorrected ? ['The images are not corrected for attenuation, so their SUV is not quantitative.'] : []),
    ...(Number.isNaN(uptake + values.halfLife) ? [] : uptakeDoubts(header, uptake, values.halfLife)),
    ...(needed.includes('weight') ? [...bodyDoubts(values, needed.includes('dose')), ...sliceDoubts(headers)] : []),
    ...(needed.includes('dose') ? correctionDoubts(headers, values.halfLife, values.injectionTime) : []),
    ...(petUnitsOf(header).units === 'CNTS' ? scaleDoubts(headers, values) : []),
    ...(unused.length > 0 ? [`The scanner's own scaling leaves no use for these settings: ${inWords(unused)}.`] : []),
  ]
}

/** The inputs and, unless they hold a refusal, what to multiply each slice by. Takes one header for each slice. */
export function suvFactors(
  headers: readonly Attributes[],
  given: SuvOverrides = {},
): { inputs: SuvInputs; factors?: number[] } {
  const [header] = headers
  const scan = firstAcquisition(headers) ?? seriesMoment(header)
  const readings = readSuvValues(headers, scan, given)
  const known = KEYS.filter((key) => readings[key].value !== undefined)
  const values = Object.fromEntries(known.map((key) => [key, readings[key].value])) as SuvValues
  const shown = KEYS.flatMap((key) => {
    const { value } = readings[key]
    if (typeof value !== 'number') return value ? [[key, value]] : []
    return [[key, key === 'injectionTime' ? formatMoment(value) : rounded(value, 10)]]
  })
  const { units, suvType } = petUnitsOf(header)
  const read = { units, suvType, decayCorrection: decayCorrectionOf(header), values: Object.fromEntries(shown) }
  let inputs: SuvInputs = { ...read, needed: [], missing: [], assumed: [] }
  try {
    const supplied = KEYS.filter((key) => given[key] !== undefined)
    const { needed, convert } = routeOf(headers, supplied.length > 0)
    const missing = needed.filter((key) => !known.includes(key))
    const unused = supplied.filter((key) => !needed.includes(key))
    const assumed = [
      ...needed.flatMap((key) => readings[key].assumed ?? []),
      ...doubts(headers, values, needed, unused, scan),
    ]
    inputs = { ...read, needed, missing, assumed }
    if (missing.length > 0) throw new InputError(`the header gives no ${inWords(missing)}`)
    const { factors, reference } = convert(values)
    if (!factors.every((factor) => factor > 1e-15 && factor < 1e15)) {
      throw new InputError(`these values are not plausible together: ${inWords(needed)}`)
    }
    const basis = reference && `${formatMoment(reference.moments[0])}, from ${reference.basis}`
    return { inputs: { ...inputs, reference: basis, assumed: [...assumed, ...(reference?.notes ?? [])] }, factors }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    return { inputs: { ...inputs, refusal: `SUV cannot be computed: ${error.message}.` } }
  }
}

export const suvInputs = (headers: readonly Attributes[], given: SuvOverrides = {}): SuvInputs =>
  suvFactors(headers, given).inputs
