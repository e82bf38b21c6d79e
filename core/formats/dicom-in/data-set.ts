import dicomParser, { type ByteStream, type DataSet, type Element } from 'dicom-parser'
import { InputError } from '../../base/errors'
import { SYNTAX } from '../dicom-basics'
import { definitionOf } from './dictionary'
import { encodingAt, firstElement } from './sniff'

/** A file, or as much of its start as was read, parsed up to its pixel data. */
export interface ParsedFile {
  /** Inflated, if the file is deflated. */
  readonly bytes: Uint8Array
  readonly elements: DataSet['elements']
  readonly classUid?: string
  readonly transferSyntax?: string
  readonly bigEndian: boolean
  readonly deflated: boolean
  /** Absent if the bytes end, or stop making sense, before any pixel data. */
  readonly pixels?: Element
}

/** Raw deflate. It gives what it can of a stream that is cut short. */
export type Inflate = (bytes: Uint8Array) => Uint8Array

const PIXEL_TAGS = ['x7fe00010', 'x7fe00008', 'x7fe00009']
/** These have a 32-bit length, and are newer than dicom-parser. */
const VERY_LONG = ['OV', 'SV', 'UV']

/** A header whose elements are out of order counts as several. */
const MAX_FILE_HEADERS = 16

const streamOf = (bytes: Uint8Array, at: number, bigEndian = false) =>
  new dicomParser.ByteStream(
    bigEndian ? dicomParser.bigEndianByteArrayParser : dicomParser.littleEndianByteArrayParser,
    bytes,
    at,
  )

// dicom-parser looks at the bytes to find sequences where the callback gives nothing, though its types don't say so.
const vrOf = (tag: string) => definitionOf(tag)?.vr as string

function readElement(stream: ByteStream, explicit: boolean): Element {
  if (!explicit) return dicomParser.readDicomElementImplicit(stream, PIXEL_TAGS[0], vrOf)
  const element = dicomParser.readDicomElementExplicit(stream, [], PIXEL_TAGS[0])
  if (!VERY_LONG.includes(element.vr ?? '')) return element
  const length = stream.readUint32()
  stream.seek(length)
  return { ...element, length, dataOffset: stream.position - length }
}

/** Reads whole elements while `wanted` holds. Where the bytes fail it stops, and the caller sees what is lacking. */
function readElements(bytes: Uint8Array, start: number, wanted: (at: number) => boolean) {
  const { explicit, bigEndian } = encodingAt(bytes, start)
  const elements: DataSet['elements'] = {}
  let end = start
  try {
    const stream = streamOf(bytes, start, bigEndian)
    while (end < bytes.length && wanted(end)) {
      const element = readElement(stream, explicit)
      if (PIXEL_TAGS.includes(element.tag)) return { elements, end, bigEndian, pixels: element }
      if (stream.position > bytes.length || (element.tag === 'x00000000' && element.length === 0)) break
      elements[element.tag] = element
      end = stream.position
    }
  } catch {
    // dicom-parser throws on reading past the end, which is usual when only a file's start was read.
  }
  return { elements, end, bigEndian }
}

/** Some programs leave the old file header behind the one that they write. The first counts. */
function readMeta(file: Uint8Array, start: number): { elements: DataSet['elements']; end: number } {
  const meta = { elements: {}, end: start }
  for (let headers = 0; headers < MAX_FILE_HEADERS; headers++) {
    let last = -1
    const goesOn = (at: number) => {
      const previous = last
      last = file[at + 2] + 256 * file[at + 3]
      return file[at] === 2 && file[at + 1] === 0 && last > previous
    }
    const { elements, end } = readElements(file, meta.end, goesOn)
    if (end === meta.end) break
    Object.assign(meta, { elements: { ...elements, ...meta.elements }, end })
  }
  return meta
}

/** Undefined if the bytes are not DICOM. */
export function parseFile(file: Uint8Array, inflate: Inflate): ParsedFile | undefined {
  const start = firstElement(file)
  if (start === undefined) return undefined
  const meta = readMeta(file, start)
  const uid = (bytes: Uint8Array, element?: Element) =>
    element && dicomParser.readFixedString(bytes, element.dataOffset, Math.min(element.length, 64)).trim()
  const transferSyntax = uid(file, meta.elements.x00020010)
  const deflated = transferSyntax === SYNTAX.deflated
  const bytes = deflated ? inflate(file.subarray(meta.end)) : file
  const { elements, bigEndian, pixels } = readElements(bytes, deflated ? 0 : meta.end, () => true)
  const classUid = uid(bytes, elements.x00080016) || uid(file, meta.elements.x00020002)
  return { bytes, elements, classUid, transferSyntax, bigEndian, deflated, pixels }
}

/** The items of a sequence. One that passed through a system that did not know it is stored as implicit bytes. */
export function sequenceItems(bytes: Uint8Array, element: Element): DataSet['elements'][] {
  if (!element.items && element.length > 0) {
    dicomParser.readSequenceItemsImplicit(streamOf(bytes, element.dataOffset), element, vrOf)
  }
  return (element.items ?? []).map((item) => item.dataSet?.elements ?? {})
}

/** The compressed bytes of each frame. */
export function compressedFrames(bytes: Uint8Array, pixels: Element, count: number): Uint8Array[][] {
  const element = { ...pixels }
  try {
    dicomParser.findEndOfEncapsulatedElement(streamOf(bytes, pixels.dataOffset), element, [])
  } catch {
    // The frames that lie before the damage are still good.
  }
  const fragments = (element.fragments ?? []).filter(({ position, length }) => position + length <= bytes.length)
  if (fragments.length === 0) throw new InputError('its pixel data are cut short')
  const offsets = new Set(element.basicOffsetTable)
  const frames: Uint8Array[][] = []
  for (const { offset, position, length } of fragments) {
    const part = bytes.subarray(position, position + length)
    const opensImage = part[0] === 0xff && (part[1] === 0xd8 || part[1] === 0x4f) && part[2] === 0xff
    const opensFrame = offsets.size === count ? offsets.has(offset) : fragments.length <= count || opensImage
    if (frames.length === 0 || (count > 1 && opensFrame)) frames.push([])
    frames[frames.length - 1].push(part)
  }
  return frames
}
