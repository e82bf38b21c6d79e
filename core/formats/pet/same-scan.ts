import { InputError, type Warn } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { contradicts, shareId, type Person } from '../../data/result/person'
import { textOf } from '../dicom-in/values'
import { CARRIED, pick } from '../dicom-out/carried'
import type { Header } from './interfile'

// Whether the files that a scan file names belong together.

/** In mm. Couches are placed more finely than this. */
const SAME_PLACE = 1

/** For a file that shows the patient or the couch. A normalisation or a blank scan holds for any position. */
export function checkSameBed(prompts: Header, other: Header, warn: Warn): void {
  for (const direction of ['horizontal', 'vertical']) {
    const [own, others] = [prompts, other].map((header) => header.number(`start ${direction} bed position (mm)`))
    if (own === undefined || others === undefined || Math.abs(own - others) <= SAME_PLACE) continue
    const doubt = own === 0 || others === 0 ? ' Some programs write 0 where they do not know it.' : ''
    warn(
      `${other.name} is for another bed position: ${others} mm (${direction}), where ${prompts.name} has ${own} mm. A file of another bed gives wrong values.${doubt} Check that it was made for this one.`,
    )
  }
}

const personIn = (attributes: Attributes): Person => ({
  patientName: textOf(attributes.PatientName),
  patientId: textOf(attributes.PatientID),
  birthDate: textOf(attributes.PatientBirthDate),
  sex: textOf(attributes.PatientSex),
})

const personText = ({ patientName, patientId, birthDate, sex }: Person) =>
  [patientName.replaceAll('^', ' ').trim(), patientId && `ID ${patientId}`, birthDate, sex].filter(Boolean).join(', ')

const FRAME = ['FrameOfReferenceUID', 'PositionReferenceIndicator']

/** The patient and study of the result: the scanner's own, or else the CT's. Only a CT gives it a frame of reference. */
export function studyOf(prompts: Header, ofCt: Attributes, warn: Warn): Attributes {
  const own = pick(
    prompts.attributes ?? {},
    CARRIED.study.filter((keyword) => !FRAME.includes(keyword)),
  )
  const stated = { PatientID: prompts.text('patient ID'), PatientName: prompts.text('patient name') }
  const [one, other] = [personIn({ ...stated, ...own }), personIn(ofCt)]
  if (contradicts(one, other) || (one.patientId && other.patientId && !shareId(one, other))) {
    const text = `${prompts.name} is of one patient (${personText(one)}), and the CT of another (${personText(other)}). Check that the scan file names this patient’s CT.`
    // A header that was converted or typed spells a patient too loosely to refuse by.
    if (prompts.attributes) throw new InputError(text)
    warn(text)
  }
  const isOtherStudy = own.StudyInstanceUID && own.StudyInstanceUID !== ofCt.StudyInstanceUID
  const lasting = [...FRAME, ...CARRIED.study.filter((keyword) => keyword.startsWith('Patient'))]
  return { ...(isOtherStudy ? pick(ofCt, lasting) : ofCt), ...own }
}
