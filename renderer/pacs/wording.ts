import type { SendState } from '../../electron/pacs'
import type { Filing } from '../../electron/session/pacs/state'

export const personName = (name: string): string =>
  name
    .replace(/[\^=]+$/, '')
    .replace('^', ', ')
    .replaceAll('^', ' ')

export const dicomDate = (date = ''): string => date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')

export const images = (count: number): string => `${count} ${count === 1 ? 'image' : 'images'}`

export const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ')

export const patientLine = ({ patientName, patientId, birthDate }: Filing): string =>
  joined(
    personName(patientName) || 'No name',
    patientId ? `ID ${patientId}` : 'no ID',
    birthDate && `born ${dicomDate(birthDate)}`,
  )

export const studyLine = ({ study }: Filing): string =>
  study ? joined(study.description, dicomDate(study.date), study.accession) || 'The chosen study' : 'A new study'

export const destinationName = ({ destination }: SendState): string => destination.name ?? destination.url

export const confirmedLine = ({ sent, total }: SendState): string => `${sent} of ${images(total)} confirmed`

export const SEND_STATES: Record<SendState['state'], string> = {
  waiting: 'Waiting',
  sending: 'Sending',
  paused: 'Paused',
  refused: 'Refused',
  sent: 'Sent',
}
