import type { Attributes } from '../../../data/result/origin'
import { positiveOf, textOf } from '../values'
import { MASS_FORMULAS, massFor, SEXES, type Sex } from './body-size'

/** In kg and cm. */
export interface Body {
  readonly weight?: number
  readonly height?: number
  readonly sex?: Sex
}

/** Headers also hold weights in grams and heights in centimetres. */
export function bodyOf({ PatientWeight, PatientSize, PatientSex }: Attributes = {}): Body {
  const [weight, height] = [positiveOf(PatientWeight), positiveOf(PatientSize)]
  return {
    weight: weight && (weight > 1000 ? weight / 1000 : weight),
    height: height && (height < 3 ? 100 * height : height),
    sex: SEXES.find((sex) => sex === textOf(PatientSex).toUpperCase()),
  }
}

export const isHeight = (cm = 0): boolean => cm >= 40 && cm <= 250

/** Lean-mass SUV over body-weight SUV, by Janmahasatian's formula, which still holds for very heavy patients. */
export const leanShare = ({ weight, height, sex }: Body): number | undefined =>
  weight && sex && isHeight(height) ? massFor(sex, MASS_FORMULAS.get('LBMJANMA')!(weight, height!)) / weight : undefined
