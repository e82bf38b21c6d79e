import { UsageError } from './errors'
import { sameName } from './names'
import { typedNumber } from './typed-number'

export type SettingValue = number | string | boolean | readonly number[] | readonly string[]

export type Settings = Readonly<Record<string, SettingValue>>

interface Described {
  readonly label: string
  readonly help: string
  readonly unit?: string
  /** In place of a default: how the value follows from the scan, to complete "Default: ...". */
  readonly automatic?: string
  /** Most users should not need it, so a form folds it away. */
  readonly advanced?: boolean
  /** A form shows these together, apart from the method's own. */
  readonly group?: 'corrections'
}

interface Bounded {
  readonly min: number
  readonly max: number
}

/** Plain data: the command line's help, the app's form and the reference page are all made from it. */
export type Setting = Described &
  (
    | (Bounded & { readonly type: 'number' | 'integer'; readonly default?: number })
    | (Bounded & { readonly type: 'numbers'; readonly default?: readonly number[] })
    | { readonly type: 'choice'; readonly choices: readonly string[]; readonly default?: string }
    | { readonly type: 'names'; readonly default?: readonly string[] }
    | { readonly type: 'text'; readonly default?: string; readonly isFile?: boolean }
    | { readonly type: 'boolean'; readonly default?: boolean }
  )

export type Schema = Readonly<Record<string, Setting>>

type ValueOf<S> = S extends { choices: readonly (infer Choice)[] }
  ? Choice
  : S extends { type: 'numbers' }
    ? readonly number[]
    : S extends { type: 'names' }
      ? readonly string[]
      : S extends { type: 'boolean' }
        ? boolean
        : S extends { type: 'text' }
          ? string
          : number

/** A setting with no default is undefined until the method chooses it. */
export type Values<S extends Schema> = {
  readonly [Key in keyof S]: S[Key] extends { default: unknown } ? ValueOf<S[Key]> : ValueOf<S[Key]> | undefined
}

const TRUTHS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
])

/** Checks values from a form, a protocol or `--set`, and fills in defaults. Empty and "auto" mean not given. */
export function resolveSettings<S extends Schema>(schema: S, given: Readonly<Record<string, unknown>>): Values<S> {
  const keys = Object.keys(schema)
  const values: Record<string, SettingValue | undefined> = Object.fromEntries(
    keys.map((key) => [key, schema[key].default]),
  )
  for (const [name, value] of Object.entries(given)) {
    const key = keys.find((candidate) => sameName(candidate, name))
    if (!key) throw new UsageError(`There is no setting "${name}" here. The settings are ${keys.join(', ')}.`)
    const unset = value === undefined || value === null || value === '' || sameName(String(value), 'auto')
    values[key] = unset ? schema[key].default : parse(key, schema[key], value)
  }
  return values as Values<S>
}

function parse(key: string, setting: Setting, value: unknown): SettingValue {
  const refuse = (wanted: string): never => {
    throw new UsageError(`The setting ${key} must be ${wanted}, not "${String(value)}".`)
  }
  const items = () => (Array.isArray(value) ? value : String(value).split(/[,;]/)).map((item) => String(item).trim())
  const number = (text: string, { min, max }: Bounded, whole: boolean) => {
    const parsed = text.includes(',') || text.trim() === '' ? typedNumber(text) : Number(text)
    const fits = parsed >= min && parsed <= max && (!whole || Number.isInteger(parsed))
    return fits ? parsed : refuse(`a ${whole ? 'whole ' : ''}number from ${min} to ${max} ${setting.unit ?? ''}`.trim())
  }
  switch (setting.type) {
    case 'number':
    case 'integer':
      // A list of two must not pass for a number with a decimal comma.
      return number([value].flat().join(';'), setting, setting.type === 'integer')
    case 'numbers':
      return items().map((item) => number(item, setting, false))
    case 'names':
      return items().filter((item) => item !== '')
    case 'text':
      return String(value).trim()
    case 'boolean':
      return TRUTHS.get(String(value).trim().toLowerCase()) ?? refuse('true or false')
    case 'choice': {
      const truth = TRUTHS.get(String(value).trim().toLowerCase())
      const isMeant = (choice: string) =>
        sameName(choice, String(value)) || (truth !== undefined && choice === (truth ? 'on' : 'off'))
      return setting.choices.find(isMeant) ?? refuse(setting.choices.join(' or '))
    }
  }
}
