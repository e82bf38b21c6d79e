import type { Person } from '../../core/data/result/person'
import { describePatient, type IdConflict } from '../pacs'
import { fitsPattern } from '../shared/rules'
import { counted } from '../shared/wording'
import type { Received } from './record'

export const NOBODY = 'It names no patient, so a PACS cannot file it. Give it a name and an ID.'

function aboutImages({ unfinished, refused, replaced, images, removedImages }: Received) {
  return [
    unfinished && 'The sender broke off, so images may be missing. Send the series again from the scanner.',
    refused.length > 0 &&
      `${counted(refused.length, 'image')} could not be stored, so the series is incomplete. Send it again from the scanner.`,
    replaced > 0 && `${counted(replaced, 'image')} came a second time with other content. The later form was used.`,
    images < removedImages &&
      `This series had ${removedImages} images, which were removed, and now has ${images}. Send all of it again from the scanner.`,
  ]
}

function aboutPatient({ patientName, patientId }: Person) {
  if (!patientName && !patientId) return NOBODY
  return !patientId ? 'The patient has no ID.' : !patientName && 'The patient has no name.'
}

const aboutConflict = ({ ours, other, where }: IdConflict) =>
  `These images are of ${describePatient(ours)}, but ${where === 'destination' ? 'the PACS' : 'this workstation'} ` +
  `has ${describePatient(other)} under that ID.`

/** Why a result must wait for a person. A rule can accept a warning about values, but no other doubt. */
export function doubtsAbout(record: Received, conflicts: readonly IdConflict[]): string[] {
  const { result, rule, accepted } = record
  const warnings = result!.doubts.filter((warning) => !rule?.accept?.some((pattern) => fitsPattern(warning, pattern)))
  return [aboutPatient(result!.patient), ...conflicts.map(aboutConflict), ...aboutImages(record), ...warnings]
    .filter((doubt) => doubt !== false)
    .filter((doubt) => doubt === NOBODY || !accepted.includes(doubt))
}
