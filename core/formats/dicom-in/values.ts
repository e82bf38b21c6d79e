import type { Attributes } from '../../data/result/origin'

// Typed views of an attribute's value. Files hold all sorts, so a value of the wrong kind reads as absent.

type Value = Attributes[string]

export const listOf = (value: Value): readonly (string | number | Attributes)[] =>
  value === undefined ? [] : typeof value === 'object' ? value : [value]

export const numbersOf = (value: Value): number[] => listOf(value).filter((item) => typeof item === 'number')

export const numberOf = (value: Value): number | undefined => numbersOf(value)[0]

/** Scanners write zero for a weight, dose or voltage that they don't know. */
export const positiveOf = (value: Value): number | undefined => numbersOf(value).find((number) => number > 0)

export const textsOf = (value: Value): string[] =>
  listOf(value).flatMap((item) => (typeof item === 'object' ? [] : [String(item)]))

export const textOf = (value: Value): string => textsOf(value).join('\\')

/** A coded string, whose letter case means nothing. */
export const codeOf = (value: Value): string => textOf(value).toUpperCase()

export const itemsOf = (value: Value): Attributes[] => listOf(value).filter((item) => typeof item === 'object')

export const firstItemOf = (value: Value): Attributes => itemsOf(value)[0] ?? {}
