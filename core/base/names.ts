import { range } from './numbers'

/** Equal but for letter case and the spaces around them. */
export const sameName = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase()

/** Letter case, spaces, hyphens and underscores don't tell names apart. */
export const nameKey = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '')

function editDistance(a: string, b: string): number {
  let above = range(b.length + 1)
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1]
    for (let j = 0; j < b.length; j++) row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + +(a[i] !== b[j])))
    above = row
  }
  return above[b.length]
}

/** A sentence that offers the name most like a mistyped one, with a space before it; empty if none is close. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const key = nameKey(typed).slice(0, 60)
  const [best] = names
    .map((name) => ({ name, distance: editDistance(key, nameKey(name)) }))
    .sort((a, b) => a.distance - b.distance)
  return best && best.distance <= Math.ceil(key.length / 3) ? ` Did you mean "${best.name}"?` : ''
}

/** "a, b and c" */
export const listed = (names: readonly string[], last: 'and' | 'or' = 'and'): string =>
  names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} ${last} ${names.at(-1)}`

/** Whether a record has this key, however it is spelt. */
export const hasKey = (record: object, key: string): boolean => Object.keys(record).some((own) => sameName(own, key))
