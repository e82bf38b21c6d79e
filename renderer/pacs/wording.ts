import type { SendState } from '../../electron/pacs'
import type { Filing } from '../../electron/shared/pacs-state'
import { counted, dicomDate, joined, personName } from '../../electron/shared/wording'

export const patientLine = ({ patientName, patientId, birthDate }: Filing): string =>
  joined(
    personName(patientName) || 'No name',
    patientId ? `ID ${patientId}` : 'no ID',
    birthDate && `born ${dicomDate(birthDate)}`,
  )

export const studyLine = ({ study }: Filing): string =>
  study ? joined(study.description, dicomDate(study.date), study.accession) || 'The chosen study' : 'A new study'

export const destinationName = ({ destination }: SendState): string => destination.name ?? destination.url

export const confirmedLine = ({ sent, total }: SendState): string => `${sent} of ${counted(total, 'image')} confirmed`

export const SEND_STATES: Record<SendState['state'], string> = {
  waiting: 'Waiting',
  sending: 'Sending',
  paused: 'Paused',
  refused: 'Refused',
  sent: 'Sent',
}
