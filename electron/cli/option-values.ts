import { InvalidArgumentError, Option } from 'commander'
import { typedNumber } from '../../core/base/typed-number'
import type { Part } from '../../core/data/job'
import type { Vec3 } from '../../core/geometry/vector'

export function parseNumber(text: string): number {
  const value = typedNumber(text)
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a plain number, such as 120 or 2.5.')
  return value
}

export const wholeUpTo =
  (most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text.trim()) && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`Give a whole number from 0 to ${most}.`)
  }

/** In any letter case. `otherNames` are in lower case. */
export const oneOf =
  (choices: readonly string[], otherNames: Readonly<Record<string, string>> = {}) =>
  (text: string): string => {
    const typed = text.trim().toLowerCase()
    const choice = choices.find((known) => known.toLowerCase() === typed || known === otherNames[typed])
    if (!choice) throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`)
    return choice
  }

/** An option whose help lists its choices. */
export const choiceOf = (flags: string, help: string, ...choices: Parameters<typeof oneOf>): Option =>
  new Option(flags, help).choices(choices[0]).argParser(oneOf(...choices))

/** For an option that may be given several times. */
export const repeated =
  <T>(parse: (text: string) => T) =>
  (text: string, earlier: T[] = []): T[] => [...earlier, parse(text)]

export function parseSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=')
  if (at < 1) throw new InvalidArgumentError('Write it as KEY=VALUE.')
  const [key, value] = [text.slice(0, at).trim(), text.slice(at + 1)]
  // "One map for each keV=": a repeated key makes a list, and a setting that takes none refuses it. A comma could
  // pass for a decimal mark.
  return { ...earlier, [key]: Object.hasOwn(earlier, key) ? `${earlier[key]};${value}` : value }
}

function positiveNumbers(text: string, counts: number[], example: string): number[] {
  const numbers = text.split(/[,x]/i).map(Number)
  if (counts.includes(numbers.length) && numbers.every((number) => number > 0 && Number.isFinite(number)))
    return numbers
  throw new InvalidArgumentError(`Write it like ${example}.`)
}

export function parseSize(text: string): Vec3 {
  const [x, y, z] = positiveNumbers(text, [3], '512,512,1')
  if (![x, y, z].every(Number.isInteger)) throw new InvalidArgumentError('Sizes are whole numbers of voxels.')
  return [x, y, z]
}

export function parseVoxel(text: string): Vec3 {
  const [x, y = x, z = x] = positiveNumbers(text, [1, 3], '0.5 or 0.5,0.5,2')
  return [x, y, z]
}

export function parsePart(text: string): Part {
  const [index, count] = /^(\d{1,6})\s*\/\s*(\d{1,6})$/.exec(text.trim())?.slice(1).map(Number) ?? []
  if (index >= 1 && index <= count) return { index, count }
  throw new InvalidArgumentError('Write it like 2/8, counting from 1.')
}

export const parseMebibytes = (text: string): number => positiveNumbers(text, [1], '2048')[0]

export function parseLength(text: string): number {
  const value = typedNumber(text)
  if (value > 0 && Number.isFinite(value)) return value
  throw new InvalidArgumentError('Give millimetres above 0, such as 2.5.')
}

/** As many numbers as the example has, of either sign. */
export const numberList =
  (example: string) =>
  (text: string): number[] => {
    const numbers = text.split(',').map(typedNumber)
    if (numbers.length === example.split(',').length && numbers.every(Number.isFinite)) return numbers
    throw new InvalidArgumentError(`Write it like ${example}.`)
  }
