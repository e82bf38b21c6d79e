import type { Attributes, Origin } from '../../data/result/origin'
import { IMPERSONAL, pick } from './carried'
import { code } from './context'

/** Stands where the standard demands a date and time. */
export const DUMMY_MOMENT = { date: '19000101', time: '000000' }

export const DEIDENTIFIED: Attributes = {
  PatientIdentityRemoved: 'YES',
  DeidentificationMethod: 'Basic Application Level Confidentiality Profile',
  // The series and derivation descriptions stay, since we write them ourselves: that is the second option.
  DeidentificationMethodCodeSequence: [
    code('113100', 'DCM', 'Basic Application Confidentiality Profile'),
    code('113105', 'DCM', 'Clean Descriptors Option'),
  ],
  LongitudinalTemporalInformationModified: 'REMOVED',
}

const impersonal = (attributes: Attributes): Attributes => pick(attributes, IMPERSONAL, IMPERSONAL)

/**
 * PS3.15 Annex E, by keeping only what is known to be harmless. The writer then treats the rest as it treats any unknown:
 * new UIDs for the study and frame of reference, and empty values where an attribute must be present.
 */
export function deidentified(
  { attributes, acquisitions, sourceImages, simulated, marks }: Origin,
  newUid: () => string,
): Origin {
  return {
    simulated,
    marks,
    attributes: {
      ...impersonal(attributes),
      PatientName: 'Anonymous^',
      // Different each time, so that a PACS does not merge different people.
      PatientID: `ANON-${newUid().slice(-12)}`,
    },
    acquisitions: acquisitions?.map(impersonal),
    sourceImages: sourceImages?.map(({ classUid, attributes: own }) => ({
      classUid,
      instanceUid: newUid(),
      attributes: own && impersonal(own),
    })),
  }
}
