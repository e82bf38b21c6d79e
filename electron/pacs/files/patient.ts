import { InputError, UsageError } from '../../../core/base/errors'
import { printable } from '../explain'
import type { Patient } from '../pacs'
import { packed, parseDataSet, type DicomFile } from './dicom-file'
import { CHARACTER_SET, encodeElement, textOf, UTF8 } from './elements'

const [NAME, ID, BIRTH_DATE, SEX] = [0x00100010, 0x00100020, 0x00100030, 0x00100040]
const [SERIES_DESCRIPTION, SERIES_NUMBER] = [0x0008103e, 0x00200011]

export const patientOf = ({ elements }: DicomFile): Patient => ({
  patientName: textOf(elements, NAME, 'PN').replace(/[\^= ]+$/, ''),
  patientId: textOf(elements, ID),
  birthDate: textOf(elements, BIRTH_DATE) || undefined,
  sex: textOf(elements, SEX) || undefined,
})

/** "9001 Head 4mm, Low dose". */
export const seriesNameOf = ({ elements }: DicomFile): string =>
  `${textOf(elements, SERIES_NUMBER)} ${textOf(elements, SERIES_DESCRIPTION)}`.trim()

export function describePatient({ patientName, patientId, birthDate, sex }: Patient): string {
  const born = birthDate && `born ${birthDate.replace(/^(\d{4})(\d\d)/, '$1-$2-')}`
  const details = [patientId ? `ID ${patientId}` : 'no ID', born, sex].filter(Boolean)
  return printable(`${patientName || 'no name'} (${details.join(', ')})`)
}

export function checkPatient({ patientName, patientId }: Patient): void {
  if (![patientName, patientId].every((text) => /^[^\\\p{Cc}]{1,64}$/u.test(text.trim()))) {
    throw new UsageError("A patient's name and ID each have 1 to 64 characters, and no backslash.")
  }
}

/** A copy with this patient. All else stays, so the name has to fit the character set of the file's other text. */
export function stampPatient(file: DicomFile, patient: Patient): DicomFile {
  const { elements, encoding, syntax } = file
  const [name, id] = [patient.patientName.trim(), patient.patientId.trim()]
  const characterSet = textOf(elements, CHARACTER_SET)
  const latin = characterSet === 'ISO_IR 100' && /^[ -\xff]*$/.test(name + id)
  const changes = new Map([
    [NAME, encodeElement(NAME, 'PN', Buffer.from(name, latin ? 'latin1' : 'utf8'), encoding)],
    [ID, encodeElement(ID, 'LO', Buffer.from(id, latin ? 'latin1' : 'utf8'), encoding)],
  ])
  if (!latin && /[^ -~]/.test(name + id)) {
    if (!['', 'ISO_IR 6', UTF8].includes(characterSet)) {
      throw new InputError(
        `The images' character set, ${printable(characterSet)}, cannot take this name. Spell it in ASCII.`,
      )
    }
    changes.set(CHARACTER_SET, encodeElement(CHARACTER_SET, 'CS', UTF8, encoding))
  }
  const kept = elements.filter(({ tag }) => tag % 0x10000 !== 0).map(({ tag, whole }) => [tag, whole] as const)
  const sorted = [...new Map([...kept, ...changes])].sort(([a], [b]) => a - b)
  return parseDataSet({ syntax, body: packed(syntax, Buffer.concat(sorted.map(([, bytes]) => bytes))) })
}
