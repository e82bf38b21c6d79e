import type { ZodType } from 'zod'
import { InputError } from '../../base/errors'
import { didYouMean } from '../../base/names'
import { valueAt, pathText, parseOrExplain } from '../../base/schema-errors'
import { typedNumber } from '../../base/typed-number'

// What people get slightly wrong in the JSON that they write by hand, and how to tell them of the rest.

/** A number in quotes; any other value as it is. A leading zero marks a name. */
export function unquotedNumber(value: unknown): unknown {
  const number = typeof value === 'string' && !/^-?0\d/.test(value) ? typedNumber(value) : NaN
  return Number.isFinite(number) ? number : value
}

/**
 * A copy with its keys as `keys` spell them, from any letter case or American spelling, and other keys in lower case.
 * Null is the same as leaving a key out. `leaf` may change each plain value.
 */
export function respelt(
  json: unknown,
  keys: readonly string[] = [],
  leaf: (value: unknown, key: string) => unknown = (value) => value,
): unknown {
  const spellings = new Map(keys.map((key) => [key.toLowerCase(), key]))
  const spelt = (given: string) => {
    const plain = given.trim().toLowerCase()
    return spellings.get(plain.replace('center', 'centre').replace('ization', 'isation')) ?? plain
  }
  function copy(value: unknown, key: string): unknown {
    if (typeof value !== 'object' || value === null) return leaf(value, key)
    if (Array.isArray(value)) return value.map((item) => copy(item, key))
    const entries = Object.entries(value).filter(([, item]) => item !== null)
    return Object.fromEntries(entries.map(([given, item]) => [spelt(given), copy(item, spelt(given))]))
  }
  return copy(json, '')
}

/** A key that the schema lacks is taken out of `json` with a warning, since it may be a misspelling of one of `keys`. */
export function checkedJson<T>(
  schema: ZodType<T>,
  json: unknown,
  name: string,
  keys: readonly string[],
): { file: T; warnings: string[] } {
  const warnings: string[] = []
  for (const issue of schema.safeParse(json).error?.issues ?? []) {
    for (const key of issue.code === 'unrecognized_keys' ? issue.keys : []) {
      delete (valueAt(json, issue.path) as Record<string, unknown>)[key]
      const cure = keys.includes(key)
        ? ' It belongs elsewhere in the file.'
        : didYouMean(key, keys) || ' Check its spelling.'
      warnings.push(`${name}: "${pathText([...issue.path, key])}" means nothing to Sinoptic and was ignored.${cure}`)
    }
  }
  const file = parseOrExplain(schema, json, ({ text }) => new InputError(`${name}: ${text}.`), { quote: true })
  return { file, warnings }
}
