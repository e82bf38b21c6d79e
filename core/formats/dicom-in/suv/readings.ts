import type { Schema, Values } from '../../../base/settings'
import type { Attributes } from '../../../data/result/origin'
import { codeOf, firstItemOf, positiveOf } from '../values'
import { SEXES, type Sex } from './body-size'
import { readHalfLife } from './half-life'
import { readInjection, typedInjection } from './injection'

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

const ENHANCED_PET = '1.2.840.10008.5.1.4.1.1.130'

function readWeight(stated?: number) {
  if (stated === undefined || stated <= 1000) return { value: stated }
  return { value: stated / 1000, assumed: `The weight of ${stated} is taken to be in grams.` }
}

function readHeight(stated?: number) {
  if (stated === undefined || stated <= 3) return { value: stated && stated * 100 }
  return { value: stated, assumed: `The height of ${stated} is taken to be in centimetres.` }
}

/** The standard's unit is Bq, and MBq in Enhanced PET. Another is taken where only it gives a patient's dose. */
function readDose(stated: number | undefined, header: Attributes, weight = 70) {
  if (stated === undefined) return {}
  const perMbq = { Bq: 1e6, kBq: 1e3, MBq: 1 }
  const fits = (unit: keyof typeof perMbq, low: number, high: number) =>
    stated / perMbq[unit] / weight >= low && stated / perMbq[unit] / weight <= high
  const byNumber = stated >= 1e5 ? 'Bq' : 'MBq'
  const unit = weight >= 2 && !fits(byNumber, 0.02, 60) && fits('kBq', 0.3, 30) ? 'kBq' : byNumber
  const standard = header.SOPClassUID === ENHANCED_PET ? ['Bq', 'MBq'] : ['Bq']
  return {
    value: stated / perMbq[unit],
    assumed: standard.includes(unit) ? undefined : `The dose of ${stated} is taken to be in ${unit}.`,
  }
}

/** The user's values where given, else the header's. `scan` is when the scan began. */
export function readSuvValues(headers: readonly Attributes[], scan: number | undefined, given: SuvOverrides): Readings {
  const [header] = headers
  const drug = firstItemOf(header.RadiopharmaceuticalInformationSequence)
  const halfLife = given.halfLife ? { value: given.halfLife } : readHalfLife(headers, drug)
  const weight = readWeight(positiveOf(header.PatientWeight))
  return {
    weight: given.weight ? { value: given.weight } : weight,
    height: given.height ? { value: given.height } : readHeight(positiveOf(header.PatientSize)),
    sex: { value: given.sex ?? SEXES.find((sex) => sex === codeOf(header.PatientSex)) },
    dose: given.dose ? { value: given.dose } : readDose(positiveOf(drug.RadionuclideTotalDose), header, weight.value),
    injectionTime: given.injectionTime
      ? typedInjection(given.injectionTime, scan, halfLife.value)
      : readInjection(drug, header, scan, halfLife.value),
    halfLife,
  }
}
