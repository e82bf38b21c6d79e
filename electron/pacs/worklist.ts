import { InputError } from '../../core/base/errors'
import { fits } from '../../core/base/wildcards'
import { plainText } from '../../core/data/result/person'
import { describeDestination, isWeb, peerOf, type Destination } from './destination'
import { opening } from './explain'
import type { Abortable, Found, WorklistEntry, WorklistQuery } from './pacs'
import { dateRange, isWithin, literal, namePattern } from './query'

/** Each word starts a part of the name, in any order and script, whatever its case and accents. */
function nameFits(name: string, typed = ''): boolean {
  const wordsOf = (text: string) => plainText(text).match(/[^\s^=,-]+/g) ?? []
  return wordsOf(typed).every((word) => wordsOf(name).some((own) => fits(own, `${word}*`)))
}

/** The scheduled steps that match, the earliest first. A server may ignore a key, so each is checked here too. */
export async function findInWorklist(
  destination: Destination,
  query: WorklistQuery,
  options: Abortable = {},
): Promise<Found<WorklistEntry>> {
  if (isWeb(destination)) {
    throw new InputError(
      `${describeDestination(destination)} is a DICOMweb address, and a worklist is asked over DICOM. Add the worklist server as a destination of its own.`,
    )
  }
  const { queryWorklist } = await import('./dimse/worklist-query')
  const terms = {
    patientId: literal(query.patientId),
    accession: literal(query.accession),
    modality: literal(query.modality).toUpperCase(),
    station: literal(query.station),
  }
  const keys = { ...terms, date: dateRange(query) }
  // Many servers compare names byte for byte, and so miss another letter case or character set. The name is
  // therefore sent only where the list is too long without it, and then with wildcards outside ASCII.
  const patientName = namePattern(query.patientName).replace(/[^ -)+-~]+/g, '*')
  const all = await queryWorklist(destination, keys, options)
  const named = all.more && patientName ? await queryWorklist(destination, { ...keys, patientName }, options) : all
  const answers = new Map([...all.matches, ...named.matches].map((entry) => [JSON.stringify(entry), entry]))
  const matches = [...answers.values()].filter(
    (entry) =>
      nameFits(entry.patientName, query.patientName) &&
      (!keys.date || !entry.date || isWithin(entry.date, keys.date)) &&
      Object.entries(terms).every(
        ([field, term]) => !term || entry[field as keyof typeof terms].split('\\').some((one) => fits(one, term)),
      ),
  )
  const warnings =
    named === all
      ? []
      : [`${opening(peerOf(destination))} lists so many that the name may have to be spelt as it has it.`]
  return {
    matches: matches.sort((a, b) => (a.date + a.time).localeCompare(b.date + b.time)),
    more: named.more,
    warnings,
  }
}
