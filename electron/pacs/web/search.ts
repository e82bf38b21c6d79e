import { fits } from '../../../core/base/wildcards'
import { opening } from '../explain'
import type { Found } from '../pacs'
import { entriesOf, FIELDS, mapKeys, type Field, type Search } from '../query'
import { tagText, textIn } from './dicom-json'
import { knock, unlessRefused, type WebServer } from './http'
import { listRows } from './pages'

type Keys = Partial<Record<Field, string>>

/** What a URL has to percent-encode, with any `*` beside it. */
const ESCAPED = /\*?(?:[^\w.!~*'()-]\*?)+/g

const unaccented = (text: string) =>
  text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()

/** A name may be written in up to three scripts, and is matched without regard to accents, as archives do. */
const nameFits = (name: string, pattern: string) =>
  [name, ...name.split('=')].some((one) => fits(unaccented(one), unaccented(pattern)))

/** The same question, put for each way in which servers match. */
function wordings(keys: Keys): { keys: Keys; fuzzy?: boolean }[] {
  const changed = (change: (value: string) => string): Keys =>
    Object.fromEntries(Object.entries(keys).map(([field, value]) => [field, change(value)]))
  // Google and Azure take no wildcards. They match a name whole, or by the starts of its words.
  const exact = changed((value) => (/[*?]/.test(value) ? '' : value))
  const words = (keys.patientName ?? '').split(/[*^=]/).flatMap((word) => word.split('?')[0] || [])
  const named = (patientName: string, fuzzy: boolean) => ({ keys: { ...exact, patientName }, fuzzy })
  const all = [
    { keys },
    // Orthanc 1.10 finds nothing for a term with percent-encoding: a space, a ^, a letter outside ASCII.
    { keys: changed((value) => value.replace(ESCAPED, '*')) },
    ...(words.length > 0
      ? [named(words.join(' '), true), named(words[0], true), named(words.join('^'), false)]
      : [{ keys: exact }]),
  ]
  return [...new Map(all.map((wording) => [JSON.stringify(wording), wording])).values()]
}

/** Asks in one wording after another until something is found. What a wider wording brings is matched here. */
export const webSearch =
  (server: WebServer): Search =>
  async (level, asked, { signal }) => {
    const { studyUid, ...rest } = asked as Keys
    const [path, key, keys] =
      level === 'STUDY'
        ? (['/studies', 'studyUid', asked as Keys] as const)
        : ([`/studies/${studyUid}/series`, 'seriesUid', rest as Keys] as const)

    function list(wording: Keys, fuzzy?: boolean) {
      const terms = (Object.entries(wording) as [Field, string][]).map(([field, value]) => {
        const tag = tagText(FIELDS[field][0])
        return value ? `${tag}=${encodeURIComponent(value)}` : `includefield=${tag}`
      })
      const widened = entriesOf(asked).filter(([field, value]) => field in keys && wording[field] !== value)
      const keeps = (row: unknown) =>
        widened.every(
          ([field, value]) =>
            field === 'modalities' || (field === 'patientName' ? nameFits : fits)(textIn(row, FIELDS[field][0]), value),
        )
      return listRows(server, { path, key, keeps, signal, terms: fuzzy ? [...terms, 'fuzzymatching=true'] : terms })
    }

    await knock(server, signal)
    let found: Found<unknown> | undefined
    // Modalities in Study is an optional key, which a server may refuse. `finders` matches it in any case.
    for (const terms of keys.modalities ? [keys, { ...keys, modalities: '' }] : [keys]) {
      for (const wording of found ? [] : wordings(terms)) {
        const answer = await unlessRefused(list(wording.keys, wording.fuzzy), [400, 501])
        found = answer ? { ...answer, more: answer.more || (answer.matches.length === 0 && !!found?.more) } : found
        if (found?.matches.length) break
      }
    }
    // Every wording was refused, and this gives the reason.
    found ??= await list(keys)
    const matches = found.matches.map((row) => mapKeys(asked, (field) => textIn(row, FIELDS[field][0])))
    if (matches.length > 0 || !found.more) return { matches, more: found.more }
    const warning = `${opening(server.peer)} has too many studies to go through them all. If you miss one, type more of the name, or the whole ID.`
    return { matches, more: false, warnings: [warning] }
  }
