import type { Attributes } from '../../../data/result/origin'
import { PATIENT_POSITIONS, type PatientPosition } from '../../../geometry/patient-position'
import type { Beam } from '../../../physics/beam'
import { codeOf, firstItemOf, numbersOf, positiveOf, textOf, textsOf } from '../../dicom-in/values'
import { beamOfTube } from '../tube'

export const positionIn = (header: Attributes): PatientPosition | undefined =>
  PATIENT_POSITIONS.find((position) => position === codeOf(header.PatientPosition))

/** An RT image keeps its voltage in a sequence. A wedge's thickness is taken half way. */
export function beamIn(header: Attributes, name: string, warnings: string[]): Beam | undefined {
  const [least, most] = [header.FilterThicknessMinimum, header.FilterThicknessMaximum].map(numbersOf)
  const filters = textsOf(header.FilterMaterial).map((material, at) => ({
    material,
    mm: ((least[at] ?? most[at] ?? 0) + (most[at] ?? least[at] ?? 0)) / 2,
  }))
  const kVp = positiveOf(header.KVP) ?? positiveOf(firstItemOf(header.ExposureSequence).KVP)
  const stated = filters.some(({ mm }) => mm > 0) ? filters : undefined
  return beamOfTube({ kVp, anode: textOf(header.AnodeTargetMaterial), filters: stated }, name, warnings)
}
