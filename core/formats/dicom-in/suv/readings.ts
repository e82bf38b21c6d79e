import { UsageError } from '../../../base/errors'
import type { Schema, Values } from '../../../base/settings'
import type { Attributes } from '../../../data/result/origin'
import { DAY, formatMoment, HOUR, injectionAt, LATEST_INJECTION, parseDateTime, parseTime } from '../../moments'
import { momentIn } from '../times'
import { codeOf, firstItemOf, positiveOf, textOf } from '../values'
import { SEXES, type Sex } from './body-size'

const automatic = 'from the header'

/** What the user may supply or correct. */
export const SUV_SETTINGS = {
  weight: {
    type: 'number',
    min: 0.001,
    max: 1000,
    unit: 'kg',
    label: 'Weight',
    help: "The patient's weight.",
    automatic,
  },
  height: { type: 'number', min: 20, max: 300, unit: 'cm', label: 'Height', help: "The patient's height.", automatic },
  sex: {
    type: 'choice',
    choices: SEXES,
    label: 'Sex',
    help: 'O takes the mean of the male and female formulas.',
    automatic,
  },
  dose: {
    type: 'number',
    min: 0.001,
    max: 1e5,
    unit: 'MBq',
    label: 'Dose',
    help: 'The activity at the injection time.',
    automatic,
  },
  injectionTime: {
    type: 'text',
    label: 'Injection time',
    help: "On the scanner's clock, as 10:30 or 2025-01-31 10:30:00.",
    automatic,
  },
  halfLife: {
    type: 'number',
    min: 1,
    max: 1e9,
    unit: 's',
    label: 'Half-life',
    help: "The radionuclide's half-life.",
    automatic,
  },
} as const satisfies Schema

export type SuvOverrides = Partial<Values<typeof SUV_SETTINGS>>

export type SuvKey = keyof typeof SUV_SETTINGS

/** In the units of SUV_SETTINGS, but for the injection time, which is a moment. */
export type SuvValues = { readonly [Key in SuvKey]: Key extends 'sex' ? Sex : number }

/** A value, and a sentence if reading it took an assumption. */
export type Readings = { readonly [Key in SuvKey]: { readonly value?: SuvValues[Key]; readonly assumed?: string } }

/** Nothing is left to image after this many half-lives. */
const MAX_HALF_LIVES = 20
const ENHANCED_PET = '1.2.840.10008.5.1.4.1.1.130'

function readWeight(stated?: number) {
  if (stated === undefined || stated <= 1000) return { value: stated }
  return { value: stated / 1000, assumed: `The weight of ${stated} is taken to be in grams.` }
}

function readHeight(stated?: number) {
  if (stated === undefined || stated <= 3) return { value: stated && stated * 100 }
  return { value: stated, assumed: `The height of ${stated} is taken to be in centimetres.` }
}

function readDose(stated: number | undefined, header: Attributes) {
  if (stated === undefined || stated >= 1e5) return { value: stated && stated / 1e6 }
  const standard = header.SOPClassUID === ENHANCED_PET
  return { value: stated, assumed: standard ? undefined : `The dose of ${stated} is taken to be in MBq.` }
}

function placeTimeOfDay(time: number, scan: number, halfLife = 0) {
  const value = injectionAt(time, scan)
  const doubtful = Math.floor(value / DAY) !== Math.floor(scan / DAY) || halfLife > 6 * HOUR
  return { value, assumed: doubtful ? `The injection has no date. It is taken as ${formatMoment(value)}.` : undefined }
}

function readInjection(drug: Attributes, header: Attributes, scan?: number, halfLife = Infinity) {
  const stated = momentIn(drug.RadiopharmaceuticalStartDateTime, header)
  const time = parseTime(textOf(drug.RadiopharmaceuticalStartTime))
  if (scan === undefined) return { value: stated ?? time }
  if (stated === undefined) return time === undefined ? {} : placeTimeOfDay(time, scan, halfLife)
  if (stated <= scan + LATEST_INJECTION && scan - stated < Math.max(DAY, MAX_HALF_LIVES * halfLife))
    return { value: stated }
  // De-identification often shifts some dates and not others.
  const { value } = placeTimeOfDay(stated, scan)
  return { value, assumed: `The injection's date does not fit the scan's. It is taken as ${formatMoment(value)}.` }
}

function typedInjection(text: string, scan = 0, halfLife?: number) {
  const [moment, time] = [parseDateTime(text), parseTime(text)]
  if (moment !== undefined) return { value: moment }
  if (time !== undefined) return placeTimeOfDay(time, scan, halfLife)
  throw new UsageError(`The setting injectionTime must be like 10:30 or 2025-01-31 10:30:00, not "${text}".`)
}

/** The user's values where given, else the header's. `scan` is when the scan began. */
export function readSuvValues(header: Attributes, scan: number | undefined, given: SuvOverrides): Readings {
  const drug = firstItemOf(header.RadiopharmaceuticalInformationSequence)
  const halfLife = given.halfLife ?? positiveOf(drug.RadionuclideHalfLife)
  return {
    weight: given.weight ? { value: given.weight } : readWeight(positiveOf(header.PatientWeight)),
    height: given.height ? { value: given.height } : readHeight(positiveOf(header.PatientSize)),
    sex: { value: given.sex ?? SEXES.find((sex) => sex === codeOf(header.PatientSex)) },
    dose: given.dose ? { value: given.dose } : readDose(positiveOf(drug.RadionuclideTotalDose), header),
    injectionTime: given.injectionTime
      ? typedInjection(given.injectionTime, scan, halfLife)
      : readInjection(drug, header, scan, halfLife),
    halfLife: { value: halfLife },
  }
}
