import { isLossy, type Attributes } from '../../data/result/origin'
import { CARRIED, empty, pick } from './carried'
import type { Context } from './context'
import { DEIDENTIFIED } from './deidentify'

/** The patient, study, frame of reference and equipment, which all maps of a result share. */
export function studyAttributes(
  context: Context,
  newUid: () => string,
  version: string,
  begun = context.now,
): Attributes {
  const { result, origin, now, deidentified } = context
  const carried = pick(origin.attributes, CARRIED.study)
  const startsStudy = !carried.StudyInstanceUID && !deidentified
  const fromProjections = result.report.geometry && !origin.sourceImages?.length
  return {
    ...empty(`
      PatientName PatientID PatientBirthDate PatientSex StudyDate StudyTime StudyID AccessionNumber
      ReferringPhysicianName PositionReferenceIndicator`),
    ...(startsStudy && { StudyDate: begun.date, StudyTime: begun.time }),
    StudyInstanceUID: newUid(),
    FrameOfReferenceUID: newUid(),
    // The frame of a scan that names no position is that of a patient head first and supine.
    PatientPosition: fromProjections ? 'HFS' : '',
    // Says that the side is unknown, whether or not the body part has one.
    ImageLaterality: carried.Laterality ? undefined : '',
    ...carried,
    ...(isLossy(origin) && { LossyImageCompression: '01' }),
    ...(deidentified && DEIDENTIFIED),
    ...(origin.simulated && { QualityControlSubject: 'YES' }),
    Manufacturer: 'Sinoptic',
    ManufacturerModelName: 'Sinoptic',
    SoftwareVersions: version,
    SeriesDate: now.date,
    SeriesTime: now.time,
    ContentDate: now.date,
    ContentTime: now.time,
    DerivationDescription: result.derivation,
  }
}
