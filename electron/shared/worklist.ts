import type { WorklistEntry } from '../pacs'
import type { Filing } from './pacs-state'

/** What was ordered, in the fewest words. */
export const procedureOf = ({ request }: WorklistEntry): string =>
  request.procedureDescription || request.procedureCodes.at(0)?.meaning || request.stepDescription

export function filingOf(entry: WorklistEntry): Filing {
  const { patientName, patientId, birthDate, sex, studyUid, date, time, accession, request } = entry
  const study = { uid: studyUid, date, time, description: procedureOf(entry), accession }
  return { patientName, patientId, birthDate, sex, study, request }
}

/** Why an entry cannot give a scan its patient, if it cannot. */
export const entryRefusal = ({ patientName, patientId }: WorklistEntry): string | undefined =>
  patientName && patientId ? undefined : 'This entry lacks the patient’s name or ID. Have it completed in the worklist.'

/** A PET is often scheduled as the CT that goes with it, or as nuclear medicine. */
export const suitsScan = ({ modality }: WorklistEntry, scan: 'CT' | 'PT'): boolean =>
  ['', 'CT', 'PT', ...(scan === 'PT' ? ['NM'] : [])].includes(modality)

export const otherModality = ({ modality }: WorklistEntry): string =>
  `This entry is scheduled for ${modality}. Check that it is the order for this scan.`
