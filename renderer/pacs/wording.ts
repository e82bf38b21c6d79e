import type { SendState } from '../../electron/pacs'
import { studyMoment } from '../../electron/shared/identity'
import type { Filing } from '../../electron/shared/pacs-state'
import { counted, joined } from '../../electron/shared/wording'

export const studyLine = ({ study }: Pick<Filing, 'study'>): string =>
  study ? joined(study.description, studyMoment(study), study.accession) || 'The chosen study' : 'A new study'

export const destinationName = ({ destination }: SendState): string => destination.name ?? destination.url

export const confirmedLine = ({ sent, total }: SendState): string => `${sent} of ${counted(total, 'image')} confirmed`

export const SEND_STATES: Record<SendState['state'], string> = {
  waiting: 'Waiting',
  sending: 'Sending',
  paused: 'Paused',
  refused: 'Refused',
  sent: 'Sent',
}
