import { deflateRawSync } from 'node:zlib'
import { IMPLEMENTATION_UID, SYNTAX } from '../../../core/formats/dicom-basics'
import { encodingAt, firstElement, type Encoding } from '../../../core/formats/dicom-in/sniff'
import { inflatedDataSet } from '../../dicom/inflate'
import { elementAt, encodeElement, EXPLICIT, readElements, textOf, withGroupLength, type RawElement } from './elements'

export const isUncompressed = (syntax: string): boolean => Object.values(SYNTAX).includes(syntax)

export const isUid = (text: string): boolean => text.length <= 64 && /^\d+(\.\d+)*$/.test(text)

/** A data set, byte for byte as it travels and as it follows a file's meta group. */
export interface DataSetBytes {
  readonly syntax: string
  readonly body: Buffer
}

export interface DicomFile extends DataSetBytes {
  readonly classUid: string
  readonly instanceUid: string
  readonly encoding: Encoding
  readonly elements: readonly RawElement[]
}

export const inflated = ({ syntax, body }: DataSetBytes): Buffer =>
  syntax === SYNTAX.deflated ? inflatedDataSet(body) : body

/** A deflated stream may have an odd length, which the network does not allow. */
export const evenLength = (body: Buffer): Buffer => (body.length % 2 ? Buffer.concat([body, Buffer.of(0)]) : body)

export const packed = (syntax: string, bytes: Buffer): Buffer =>
  syntax === SYNTAX.deflated ? evenLength(deflateRawSync(bytes)) : bytes

/** Walks every element, and so throws if the data are cut short. */
export function parseDataSet(data: DataSetBytes): DicomFile {
  const bytes = inflated(data)
  const encoding = encodingAt(bytes, 0)
  const elements = readElements(bytes, encoding)
  return {
    ...data,
    encoding,
    elements,
    classUid: textOf(elements, 0x00080016),
    instanceUid: textOf(elements, 0x00080018),
  }
}

/** Undefined if the bytes are not DICOM. */
export function parseDicomFile(bytes: Buffer): DicomFile | undefined {
  let at = firstElement(bytes)
  if (at === undefined) return undefined
  const meta: RawElement[] = []
  for (; bytes[at] === 2 && bytes[at + 1] === 0; at += meta[meta.length - 1].whole.length) {
    meta.push(elementAt(bytes, at, encodingAt(bytes, at)))
  }
  const named = textOf(meta, 0x00020010)
  const { explicit, bigEndian } = encodingAt(bytes, at)
  const found = bigEndian ? SYNTAX.bigEndian : explicit ? SYNTAX.explicit : SYNTAX.implicit
  const trusted = named === SYNTAX.deflated || (named !== '' && !isUncompressed(named))
  const file = parseDataSet({ syntax: trusted ? named : found, body: bytes.subarray(at) })
  return { ...file, classUid: file.classUid || textOf(meta, 0x00020002) }
}

/** What names an instance to a PACS. */
export type Reference = Pick<DicomFile, 'classUid' | 'instanceUid'>

/** From the start of a file that Sinoptic wrote, whose meta group is led by its length. */
export function referenceIn(start: Buffer): Reference {
  const meta = readElements(start.subarray(132, 144 + start.readUInt32LE(140)), EXPLICIT)
  return { classUid: textOf(meta, 0x00020002), instanceUid: textOf(meta, 0x00020003) }
}

/** A new preamble and meta group, for the data set to follow. */
export function fileStart({ classUid, instanceUid, syntax }: DicomFile): Buffer {
  const meta = [
    encodeElement(0x00020001, 'OB', Buffer.of(0, 1), EXPLICIT),
    encodeElement(0x00020002, 'UI', classUid, EXPLICIT),
    encodeElement(0x00020003, 'UI', instanceUid, EXPLICIT),
    encodeElement(0x00020010, 'UI', syntax, EXPLICIT),
    encodeElement(0x00020012, 'UI', IMPLEMENTATION_UID, EXPLICIT),
  ]
  return Buffer.concat([Buffer.alloc(128), Buffer.from('DICM'), withGroupLength(2, meta, EXPLICIT)])
}

export const fileBytes = (file: DicomFile): Buffer => Buffer.concat([fileStart(file), file.body])
