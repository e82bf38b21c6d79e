import { entriesOf, mapKeys, type Search } from '../query'

/** What a URL has to percent-encode, with any `*` beside it. */
const ESCAPED = /\*?(?:[^\w.!~*'()-]\*?)+/g

/** DICOM's wildcards, in any letter case. `reached[i]` says that the pattern so far matches the first i characters. */
function fits(text: string, pattern: string): boolean {
  const letters = [...text.normalize().toLowerCase()]
  let reached = [true, ...letters.map(() => false)]
  for (const sign of pattern.toLowerCase()) {
    const [before, first] = [reached, reached.indexOf(true)]
    if (first < 0) return false
    reached = before.map((_, i) =>
      sign === '*' ? i >= first : i > 0 && before[i - 1] && (sign === '?' || sign === letters[i - 1]),
    )
  }
  return reached[letters.length]
}

/**
 * Orthanc 1.10 finds nothing for a term with percent-encoding: a space, a ^, a letter outside ASCII. So a server is
 * asked again with wildcards in their place, and the answers are matched here.
 */
export const withWildcardFallback =
  (search: Search): Search =>
  async (level, keys, options) => {
    const found = await search(level, keys, options)
    const wider = mapKeys(keys, (field) => keys[field].replace(ESCAPED, '*'))
    const widened = entriesOf(keys).filter(([field, value]) => value !== wider[field])
    if (found.matches.length > 0 || widened.length === 0) return found
    const { matches, more } = await search(level, wider, options)
    return { matches: matches.filter((match) => widened.every(([field, value]) => fits(match[field], value))), more }
  }
