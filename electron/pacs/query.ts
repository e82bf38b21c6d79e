import { UsageError } from '../../core/base/errors'
import { fits } from '../../core/base/wildcards'
import { opening } from './explain'
import { isUid } from './files/dicom-file'
import type { Abortable, Found, Pacs, StudyQuery, Wanted } from './pacs'

export const FIELDS = {
  classUid: [0x00080016, 'UI'],
  instanceUid: [0x00080018, 'UI'],
  studyDate: [0x00080020, 'DA'],
  studyTime: [0x00080030, 'TM'],
  accession: [0x00080050, 'SH'],
  modality: [0x00080060, 'CS'],
  modalities: [0x00080061, 'CS'],
  studyDescription: [0x00081030, 'LO'],
  seriesDescription: [0x0008103e, 'LO'],
  patientName: [0x00100010, 'PN'],
  patientId: [0x00100020, 'LO'],
  birthDate: [0x00100030, 'DA'],
  sex: [0x00100040, 'CS'],
  studyUid: [0x0020000d, 'UI'],
  seriesUid: [0x0020000e, 'UI'],
  seriesNumber: [0x00200011, 'IS'],
  studyImages: [0x00201208, 'IS'],
  seriesImages: [0x00201209, 'IS'],
} as const

export type Field = keyof typeof FIELDS
export type Level = 'STUDY' | 'SERIES' | 'IMAGE'

export const MAX_MATCHES = 500

/** Matches on the keys that have a value, and gives the value of every key. */
export type Search = <K extends Field>(
  level: Level,
  keys: Record<K, string>,
  options: Abortable,
) => Promise<Found<Record<K, string>>>

export const entriesOf = <K extends Field>(keys: Record<K, string>) => Object.entries(keys) as [K, string][]

export const mapKeys = <K extends Field>(keys: Record<K, string>, valueOf: (field: K) => string) =>
  Object.fromEntries(entriesOf(keys).map(([field]) => [field, valueOf(field)])) as Record<K, string>

export function checkWanted({ studyUid, seriesUid }: Wanted): void {
  for (const uid of [studyUid, seriesUid ?? studyUid]) {
    if (!isUid(uid)) throw new UsageError(`${JSON.stringify(uid)} is not a UID, which has only digits and full stops.`)
  }
}

/** A backslash, and in DICOMweb a comma, would split the text into a list, so each matches as any one character. */
export function literal(text = ''): string {
  if (text.length > 64) throw new UsageError('A search term has at most 64 characters.')
  return text
    .trim()
    .normalize()
    .replace(/[\\,\p{Cc}]/gu, '?')
}

function dicomDate(text = ''): string {
  if (text && !/^\d{4}-?(0[1-9]|1[0-2])-?(0[1-9]|[12]\d|3[01])$/.test(text)) {
    throw new UsageError(`${JSON.stringify(text)} is not a date. Write it as YYYY-MM-DD.`)
  }
  return text.replaceAll('-', '')
}

export const dateRange = ({ from, until }: StudyQuery): string =>
  from || until ? `${dicomDate(from)}-${dicomDate(until)}` : ''

export function isWithin(value: string, range: string): boolean {
  const [[from, until], date] = [range.split('-'), value.replace(/\D/g, '')]
  return date >= from && (until === '' || date <= until)
}

/** "Doe, John" and "Doe John" both find Doe^John. */
export const namePattern = (name = '') =>
  name.trim() && `${literal(name.trim().replace(/[\s,]+/g, '*'))}*`.replace(/\*+/g, '*')

const TERMS = {
  patientName: 'name',
  patientId: 'patient ID',
  accession: 'accession number',
  modalities: 'modality',
  studyDate: 'date',
}
type Terms = Record<keyof typeof TERMS, string>

/** Names are left to the PACS, which may match them by sound or in another script. */
function contradicts(field: keyof Terms, value: string, term: string): boolean {
  if (!value || !term || field === 'patientName') return false
  if (field !== 'studyDate') return !value.split('\\').some((one) => fits(one.trim(), term))
  return !isWithin(value, term)
}

/** A PACS may ignore a key without saying so (PS3.4 C.2.2.1.3), so its answers are held against the question. */
function checked<T extends Terms>(found: Found<T>, terms: Terms, peer: string): Found<T> {
  const asked = entriesOf(terms).filter(([, term]) => /[^*]/.test(term))
  const matches = found.matches.filter(
    (match) => !asked.some(([field, term]) => contradicts(field, match[field], term)),
  )
  const warnings = asked
    .filter(([field]) => matches.some((match) => !match[field]))
    .map(
      ([field]) =>
        `${opening(peer)} does not give every study's ${TERMS[field]}, so it may list studies that do not match in that.`,
    )
  return { ...found, matches, ...(warnings.length > 0 && { warnings }) }
}

function united<T extends { studyUid: string }>(first: Found<T>, second: Found<T>): Found<T> {
  const known = new Set(first.matches.map(({ studyUid }) => studyUid))
  const matches = [...first.matches, ...second.matches.filter(({ studyUid }) => !known.has(studyUid))]
  const warnings = first.warnings ?? second.warnings
  const more = second.more || matches.length > MAX_MATCHES
  return { matches: matches.slice(0, MAX_MATCHES), more, ...(warnings && { warnings }) }
}

/** The two searches, which differ between the protocols only in how they travel. */
export function finders(search: Search, peer: string): Pick<Pacs, 'findStudies' | 'findSeries'> {
  return {
    async findStudies(query, options = {}) {
      const keys = {
        patientName: namePattern(query.patientName),
        patientId: literal(query.patientId),
        accession: literal(query.accession),
        modalities: literal(query.modality).toUpperCase(),
        studyDate: dateRange(query),
      }
      const wanted = { birthDate: '', sex: '', studyUid: '', studyTime: '', studyDescription: '', studyImages: '' }
      const ask = (patientName: string) => search('STUDY', { ...keys, ...wanted, patientName }, options)
      const found = await ask(keys.patientName)
      // One word may be a given name. That is asked apart, since a PACS may refuse a pattern that begins with *.
      if (found.more || !/^[^*?^=]+\*$/.test(keys.patientName)) return checked(found, keys, peer)
      const given = await ask(`*^${keys.patientName}`).catch((): typeof found => {
        options.signal?.throwIfAborted()
        return { matches: [], more: false, warnings: [`${opening(peer)} was searched by family name only.`] }
      })
      return checked(united(found, given), keys, peer)
    },
    async findSeries(studyUid, options = {}) {
      checkWanted({ studyUid })
      return search(
        'SERIES',
        { studyUid, seriesUid: '', seriesNumber: '', seriesDescription: '', modality: '', seriesImages: '' },
        options,
      )
    },
  }
}
