import type { ZodType } from 'zod'

/** The first thing that is wrong with a value. */
export interface SchemaFault {
  /** Where it is and why, with no full stop: `"channels[0].kind" cannot be "count": expected one of ...`. */
  readonly text: string
  /** The schema's own words, which may be a whole sentence for users. */
  readonly rule: string
}

export const pathText = (path: readonly PropertyKey[]): string =>
  path
    .map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`))
    .join('')
    .replace(/^\./, '')

export const valueAt = (json: unknown, path: readonly PropertyKey[]): unknown =>
  path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], json)

/**
 * The checked value, or the error that `explain` makes of its first fault. A wrong value is quoted only with `quote`,
 * since an address or a request may hold a secret.
 */
export function parseOrExplain<T>(
  schema: ZodType<T>,
  value: unknown,
  explain: (fault: SchemaFault) => Error,
  { quote = false } = {},
): T {
  const parsed = schema.safeParse(value)
  if (parsed.success) return parsed.data
  const [{ path, message, code }] = parsed.error.issues
  const rule = message.replace(/^Invalid \w+: |, received undefined/g, '')
  const found = JSON.stringify(valueAt(value, path))?.slice(0, 60)
  const verdict = !found ? 'is missing' : quote && code !== 'unrecognized_keys' ? `cannot be ${found}` : 'is wrong'
  throw explain({ rule, text: path.length > 0 ? `"${pathText(path)}" ${verdict}: ${rule}` : rule })
}
