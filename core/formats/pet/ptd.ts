import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { latin, viewOf } from '../bytes'
import { attributesOf } from '../dicom-in/attributes'
import { parseFile } from '../dicom-in/data-set'
import { numbersOf, textOf } from '../dicom-in/values'
import type { SourceFile } from '../files'
import { LIMITS } from '../limits'
import { decodeText } from '../text/decode'
import { hasPtdMark, PTD_MARK } from './recognise'

const TAIL = 4 + PTD_MARK.length

/** (0029,xx10), in whichever block its creator was given. */
const HEADER_TAG = /^x0029[1-9a-f].10$/

export interface Ptd {
  /** The Interfile header. */
  readonly text: string
  readonly data: SourceFile
  readonly attributes: Attributes
  /** What those say, as Interfile keys that the header itself may lack. */
  readonly keys: Readonly<Record<string, string>>
}

const keysOf = ({ PatientID, PatientName, PatientWeight, PatientPosition }: Attributes) => ({
  'patient ID': textOf(PatientID),
  'patient name': textOf(PatientName),
  // Some consoles give grams.
  'patient weight (kg)': String(
    numbersOf(PatientWeight).map((weight) => (weight > 1000 ? weight / 1000 : weight))[0] ?? '',
  ),
  'patient orientation': textOf(PatientPosition),
})

export function unwrapPtd(file: SourceFile): Ptd {
  const damaged = (cause: string) => new InputError(`${file.name} ${cause}. Export it again from the scanner.`)
  if (!hasPtdMark(file))
    throw damaged('is cut short, or is no Siemens raw file: it lacks the header that a .ptd ends in')
  const length = viewOf(file.read(file.size - TAIL, 4)).getUint32(0, true)
  const size = file.size - TAIL - length
  const dicom = size >= 0 && length <= LIMITS.textBytes && parseFile(file.read(size, length), () => new Uint8Array())
  if (!dicom) throw damaged('is damaged: its DICOM part cannot be found')
  const header = Object.values(dicom.elements)
    .filter(({ tag }) => HEADER_TAG.test(tag))
    .map(({ dataOffset, length }) => dicom.bytes.subarray(dataOffset, dataOffset + length))
    .find((bytes) => /^\W*interfile\s*:=/i.test(latin(bytes.subarray(0, 64))))
  if (!header) throw damaged('holds no Interfile header, so it is no list mode, sinogram or normalisation')
  const end = header.indexOf(0)
  let attributes: Attributes
  try {
    attributes = attributesOf(dicom)
  } catch {
    throw damaged('is damaged: its patient and study cannot be read')
  }
  return {
    text: decodeText(end < 0 ? header : header.subarray(0, end), file.name),
    data: { ...file, size },
    attributes,
    keys: keysOf(attributes),
  }
}
