export const SEXES = ['M', 'F', 'O'] as const

export type Sex = (typeof SEXES)[number]

/** From weight in kg and height in cm: the mass in kg of a male, then of a female. */
type MassFormula = (weight: number, height: number) => [male: number, female: number]

const james =
  (maleFactor: number): MassFormula =>
  (weight, height) => [1.1 * weight - maleFactor * (weight / height) ** 2, 1.07 * weight - 148 * (weight / height) ** 2]

/** By SUV Type. */
export const MASS_FORMULAS = new Map<string, MassFormula>([
  ['LBM', james(120)],
  ['LBMJAMES128', james(128)],
  [
    'LBMJANMA',
    (weight, height) => {
      const bodyMassIndex = weight / (height / 100) ** 2
      return [(9270 * weight) / (6680 + 216 * bodyMassIndex), (9270 * weight) / (8780 + 244 * bodyMassIndex)]
    },
  ],
  ['IBW', (_, height) => [48 + 1.06 * (height - 152), 45.5 + 0.91 * (height - 152)]],
])

export const massFor = (sex: Sex, [male, female]: [number, number]): number =>
  sex === 'M' ? male : sex === 'F' ? female : (male + female) / 2

/** Du Bois, in cm². */
export const surfaceArea = (weight: number, height: number): number =>
  1e4 * 0.007184 * height ** 0.725 * weight ** 0.425
