import dictionary from 'dcmjs/dictionary'
import type { Attributes } from '../../data/result/origin'
import { byteCount, bytesOf, joined, utf8, type Chunks } from '../bytes'
import { IMPLEMENTATION_UID, LONG_FORM, SYNTAX } from '../dicom-basics'
import { itemsOf, listOf } from '../dicom-in/values'
import { spelled } from './text-values'

/** One attribute in Explicit VR Little Endian. */
export interface Element {
  readonly tag: number
  readonly chunks: Chunks
}

const PREAMBLE = joined([new Uint8Array(128), utf8('DICM')])
const BINARY: Readonly<Record<string, { from(values: number[]): ArrayBufferView }>> = {
  OB: Uint8Array,
  US: Uint16Array,
  SS: Int16Array,
  UL: Uint32Array,
  FL: Float32Array,
  FD: Float64Array,
}

/** Vendors' private entries reuse standard keywords, so only even groups count. */
const DEFINITIONS = new Map(
  Object.entries(dictionary)
    .filter(([tag]) => /^\(\w{3}[02468ACE],[\dA-F]{4}\)$/.test(tag))
    .map(([tag, entry]) => [entry?.name, entry && { tag: parseInt(tag.replace(/\W/g, ''), 16), vr: entry.vr }]),
)

const words = (...values: number[]) => bytesOf(Uint16Array.from(values))

function element(tag: number, vr: string, value: Chunks): Element {
  const length = byteCount(value)
  const size = LONG_FORM.test(vr) ? words(0, length, length >>> 16) : words(length)
  return { tag, chunks: [joined([words(tag >>> 16, tag), utf8(vr), size]), ...value] }
}

const inOrder = (elements: readonly Element[]): Chunks =>
  [...elements].sort((a, b) => a.tag - b.tag).flatMap(({ chunks }) => chunks)

function item(attributes: Attributes, signed: boolean): Uint8Array {
  const body = joined(inOrder(elementsOf(attributes, signed)))
  return joined([words(0xfffe, 0xe000, body.length, body.length >>> 16), body])
}

function encodeValue(value: Attributes[string], vr: string, keyword: string, signed: boolean): Uint8Array {
  if (vr === 'SQ') return joined(itemsOf(value).map((attributes) => item(attributes, signed)))
  const values = listOf(value).filter((entry) => typeof entry !== 'object')
  if (vr in BINARY) return bytesOf(BINARY[vr].from(values.flatMap((entry) => (entry === '' ? [] : Number(entry)))))
  const text = utf8(values.map((entry) => spelled(entry, vr, keyword)).join('\\'))
  return text.length % 2 === 0 ? text : joined([text, Uint8Array.of(vr === 'UI' ? 0 : 0x20)])
}

/** An undefined value is left out and `''` is written empty. `signed` says whether the pixels are. */
export function elementsOf(attributes: Attributes, signed = false): Element[] {
  return Object.entries(attributes).flatMap(([keyword, value]) => {
    if (value === undefined) return []
    const definition = DEFINITIONS.get(keyword)
    if (!definition) throw new Error(`DICOM has no attribute ${keyword}.`)
    const vr = definition.vr === 'xs' ? (signed ? 'SS' : 'US') : definition.vr
    return element(definition.tag, vr, [encodeValue(value, vr, keyword, signed)])
  })
}

/** A whole file, as in PS3.10. */
export function encodeFile(
  { classUid, instanceUid }: { classUid: string; instanceUid: string },
  elements: readonly Element[],
  pixels: Int16Array | Uint16Array | Uint8Array,
): Uint8Array<ArrayBuffer> {
  const meta = inOrder(
    elementsOf({
      FileMetaInformationVersion: [0, 1],
      MediaStorageSOPClassUID: classUid,
      MediaStorageSOPInstanceUID: instanceUid,
      TransferSyntaxUID: SYNTAX.explicit,
      ImplementationClassUID: IMPLEMENTATION_UID,
      ImplementationVersionName: 'SINOPTIC',
    }),
  )
  return joined([
    PREAMBLE,
    ...inOrder(elementsOf({ FileMetaInformationGroupLength: byteCount(meta) })),
    ...meta,
    ...inOrder([
      ...elements,
      ...elementsOf({ SOPClassUID: classUid, SOPInstanceUID: instanceUid }),
      element(0x7fe00010, pixels instanceof Uint8Array ? 'OB' : 'OW', [bytesOf(pixels)]),
    ]),
  ])
}
