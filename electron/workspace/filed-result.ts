import { stat } from 'node:fs/promises'
import { InputError } from '../../core/base/errors'
import type { Attributes, Origin } from '../../core/data/result/origin'
import type { Result } from '../../core/data/result/result'
import type { SeriesLabel } from '../../core/data/result/series-label'
import type { DicomIdentity } from '../engine/write-result'
import type { Code } from '../pacs'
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

const codeItems = (codes: readonly Code[]): Attributes[] =>
  codes.map(({ value, scheme, version, meaning }) => ({
    CodeValue: value,
    CodingSchemeDesignator: scheme,
    CodingSchemeVersion: version,
    CodeMeaning: meaning,
  }))

/** As a scanner copies them from a worklist. The scan's own time, where it has one, is truer than the schedule. */
function orderAttributes({ study, request }: Filing, own: Attributes): Attributes {
  if (!request) return {}
  const moments = [
    [own.StudyDate, own.StudyTime],
    [own.AcquisitionDate, own.AcquisitionTime],
    [study?.date, study?.time],
  ]
  const [date = '', time = ''] = moments.find(([day]) => day) ?? []
  return {
    IssuerOfPatientID: request.issuerOfPatientId,
    ReferringPhysicianName: request.referringPhysician,
    StudyDate: date,
    StudyTime: time,
    StudyID: request.procedureId,
    ProcedureCodeSequence: codeItems(request.procedureCodes),
    RequestAttributesSequence: [
      {
        AccessionNumber: study?.accession,
        RequestedProcedureID: request.procedureId,
        RequestedProcedureDescription: request.procedureDescription,
        RequestedProcedureCodeSequence: codeItems(request.procedureCodes),
        ScheduledProcedureStepID: request.stepId,
        ScheduledProcedureStepDescription: request.stepDescription,
        ScheduledProtocolCodeSequence: codeItems(request.protocolCodes),
      },
    ],
  }
}

export function checkUnfiled(origin: Origin | undefined, subject = 'This result'): void {
  if (origin?.attributes.PatientName || origin?.attributes.PatientID)
    throw new InputError(`${subject} already belongs to a patient, and cannot be filed under another.`)
}

function givenBy(filing: Filing, { origin }: Result): Attributes {
  checkUnfiled(origin)
  return { ...attributesOf(filing), ...orderAttributes(filing, origin?.attributes ?? {}) }
}

const withAttributes = (result: Result, given: Attributes): Result => ({
  ...result,
  origin: { ...result.origin, attributes: { ...result.origin?.attributes, ...given } },
})

export const filedUnder = (result: Result, filing: Filing): Result => withAttributes(result, givenBy(filing, result))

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
  const given = filing ? givenBy(filing, result) : {}
  const { seed, moment } = studyOf(result, folder)
  const study = { seed: JSON.stringify([seed, given]), moment }
  return {
    result: { ...withAttributes(result, given), study },
    identity: {
      seed: JSON.stringify([folder, given, label?.description, label?.number]),
      moment: (await stat(folder)).mtime,
    },
  }
}
