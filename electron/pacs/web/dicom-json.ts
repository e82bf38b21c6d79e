import * as z from 'zod'

export const JSON_TYPE = 'application/dicom+json'
export const MULTIPART = 'multipart/related; type="application/dicom"'

/** A data set in the JSON model of PS3.18 annex F. */
export const dataSet = z.record(z.string(), z.object({ Value: z.array(z.unknown()).nullish() }))
const personName = z.record(z.string(), z.string().nullish())

export const tagText = (tag: number): string => tag.toString(16).toUpperCase().padStart(8, '0')

export function valuesOf(json: unknown, tag: number): unknown[] {
  const elements = json as Record<string, { Value?: unknown } | undefined> | undefined
  const values = (elements?.[tagText(tag)] ?? elements?.[tagText(tag).toLowerCase()])?.Value
  return [values ?? []].flat()
}

function spell(value: unknown): string {
  const name = personName.safeParse(value).data
  return name ? [name.Alphabetic, name.Ideographic, name.Phonetic].join('=').replace(/=+$/, '') : String(value ?? '')
}

export const textIn = (json: unknown, tag: number): string => valuesOf(json, tag).map(spell).join('\\')
