import dictionary from 'dcmjs/dictionary'

export interface Definition {
  readonly keyword: string
  readonly vr: string
}

const known = new Map<string, Definition | undefined>()

/** The standard's keyword and value representation for a tag as dicom-parser writes it: `x00100010`. */
export function definitionOf(tag: string): Definition | undefined {
  if (!known.has(tag)) {
    const isPrivate = parseInt(tag[4], 16) % 2 === 1
    const entry = isPrivate ? undefined : dictionary[`(${tag.slice(1, 5)},${tag.slice(5)})`.toUpperCase()]
    known.set(tag, entry && { keyword: entry.name.replace('RETIRED_', ''), vr: entry.vr })
  }
  return known.get(tag)
}
