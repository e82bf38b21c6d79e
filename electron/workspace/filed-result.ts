import { stat } from 'node:fs/promises'
import { InputError } from '../../core/base/errors'
import type { Attributes } from '../../core/data/result/origin'
import type { Result } from '../../core/data/result/result'
import type { SeriesLabel } from '../../core/data/result/series-label'
import type { DicomIdentity } from '../engine/write-result'
import type { Filing } from '../shared/pacs-state'
import { loadResult, studyOf } from './kept-result'

/** The scan's own study, if it has one, is not this patient's, so all of it is replaced. */
const attributesOf = ({ patientName, patientId, birthDate = '', sex = '', study }: Filing): Attributes => ({
  PatientName: patientName,
  PatientID: patientId,
  PatientBirthDate: birthDate,
  PatientSex: sex,
  StudyInstanceUID: study?.uid ?? '',
  StudyDate: study?.date ?? '',
  StudyTime: '',
  StudyID: '',
  StudyDescription: study?.description ?? '',
  AccessionNumber: study?.accession ?? '',
})

/**
 * A kept result under its patient. Its identity follows from the result, filing and label alone, so every export and send
 * gives the same DICOM files, while a corrected patient, name or number gives new ones.
 */
export async function loadFiled(
  folder: string,
  filing?: Filing,
  label?: SeriesLabel,
): Promise<{ result: Result; identity: DicomIdentity }> {
  const result = loadResult(folder)
  const own = result.origin?.attributes ?? {}
  if (filing && (own.PatientName || own.PatientID)) {
    throw new InputError('This result already belongs to a patient, and cannot be filed under another.')
  }
  const given = filing ? attributesOf(filing) : {}
  const { seed, moment } = studyOf(result, folder)
  const study = { seed: JSON.stringify([seed, given]), moment }
  return {
    result: { ...result, study, origin: { ...result.origin, attributes: { ...own, ...given } } },
    identity: {
      seed: JSON.stringify([folder, given, label?.description, label?.number]),
      moment: (await stat(folder)).mtime,
    },
  }
}
