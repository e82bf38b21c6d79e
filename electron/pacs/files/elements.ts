import { InputError } from '../../../core/base/errors'
import { LONG_FORM } from '../../../core/formats/dicom-basics'
import { decodeDicomText } from '../../../core/formats/dicom-in/character-sets'
import type { Encoding } from '../../../core/formats/dicom-in/sniff'
import { checkNesting } from '../../../core/formats/limits'

/** An element as it lies in the bytes. Nothing is decoded, so what is passed on cannot be garbled. */
export interface RawElement {
  readonly tag: number
  /** Empty in an implicit encoding. */
  readonly vr: string
  readonly value: Buffer
  /** Header, value and any delimiter. */
  readonly whole: Buffer
}

export const IMPLICIT: Encoding = { explicit: false, bigEndian: false }
export const EXPLICIT: Encoding = { explicit: true, bigEndian: false }
export const CHARACTER_SET = 0x00080005
export const UTF8 = 'ISO_IR 192'

const UNDEFINED_LENGTH = 0xffffffff
const DELIMITERS = [0xfffee00d, 0xfffee0dd]
/** Bytes in each number of a binary value representation. */
const WIDTHS: Readonly<Record<string, number | undefined>> = {
  AT: 2,
  OW: 2,
  SS: 2,
  US: 2,
  FL: 4,
  OF: 4,
  OL: 4,
  SL: 4,
  UL: 4,
  FD: 8,
  OD: 8,
  OV: 8,
  SV: 8,
  UV: 8,
}

export function elementAt(bytes: Buffer, start: number, encoding: Encoding, depth = 0): RawElement {
  const need = (end: number) => {
    if (end > bytes.length) throw new InputError('it is cut short or damaged')
  }
  const number = (at: number, size: number) =>
    encoding.bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size)
  // A sequence and its item each add one.
  checkNesting('it', depth >> 1)
  need(start + 8)
  const group = number(start, 2)
  const tag = group * 0x10000 + number(start + 2, 2)
  const vr = encoding.explicit && group !== 0xfffe ? bytes.toString('latin1', start + 4, start + 6) : ''
  const long = LONG_FORM.test(vr)
  const first = start + (long ? 12 : 8)
  need(first)
  const length = vr && !long ? number(first - 2, 2) : number(first - 4, 4)
  if (length !== UNDEFINED_LENGTH) {
    need(first + length)
    return { tag, vr, value: bytes.subarray(first, first + length), whole: bytes.subarray(start, first + length) }
  }
  for (let at = first; ;) {
    const inner = elementAt(bytes, at, vr === 'UN' ? IMPLICIT : encoding, depth + 1)
    if (DELIMITERS.includes(inner.tag))
      return { tag, vr, value: bytes.subarray(first, at), whole: bytes.subarray(start, at + 8) }
    at += inner.whole.length
  }
}

export function readElements(bytes: Buffer, encoding: Encoding): RawElement[] {
  const elements: RawElement[] = []
  for (let at = 0; at < bytes.length; at += elements[elements.length - 1].whole.length) {
    if (at > 0 && bytes[at] === 0 && bytes.subarray(at).every((byte) => byte === 0)) break
    elements.push(elementAt(bytes, at, encoding))
  }
  return elements
}

const valueOf = (elements: readonly RawElement[], tag: number) => elements.find((element) => element.tag === tag)?.value

export function textOf(elements: readonly RawElement[], tag: number, vr = 'LO'): string {
  const value = valueOf(elements, tag)
  const characterSet = tag === CHARACTER_SET ? '' : textOf(elements, CHARACTER_SET)
  return value ? decodeDicomText(value, characterSet, vr).replaceAll('\0', '').trim() : ''
}

/** The data sets in a sequence. */
export function itemsOf(elements: readonly RawElement[], tag: number, encoding: Encoding): RawElement[][] {
  const sequence = elements.find((element) => element.tag === tag)
  const inner = sequence?.vr === 'UN' ? IMPLICIT : encoding
  return sequence ? readElements(sequence.value, inner).map(({ value }) => readElements(value, inner)) : []
}

export function shortOf(elements: readonly RawElement[], tag: number): number | undefined {
  const value = valueOf(elements, tag)
  return value?.length === 2 ? value.readUInt16LE() : undefined
}

function header(tag: number, vr: string, length: number, { explicit, bigEndian }: Encoding): Buffer {
  const bytes = Buffer.alloc(explicit && LONG_FORM.test(vr) ? 12 : 8)
  const write = (value: number, at: number, size: number) =>
    bigEndian ? bytes.writeUIntBE(value, at, size) : bytes.writeUIntLE(value, at, size)
  write(tag >>> 16, 0, 2)
  write(tag & 0xffff, 2, 2)
  if (explicit) bytes.write(vr, 4)
  const size = explicit && bytes.length === 8 ? 2 : 4
  write(length, bytes.length - size, size)
  return bytes
}

/** Text is written as UTF-8, and a number as one unsigned short. */
export function encodeElement(tag: number, vr: string, value: string | number | Buffer, encoding: Encoding): Buffer {
  const bytes =
    typeof value === 'number'
      ? Buffer.of(value & 0xff, value >> 8)
      : typeof value === 'string'
        ? Buffer.from(value)
        : value
  const padding = Buffer.alloc(bytes.length % 2, vr === 'UI' ? 0 : 0x20)
  return Buffer.concat([header(tag, vr, bytes.length + padding.length, encoding), bytes, padding])
}

function littleEndian({ vr, value }: RawElement): Buffer {
  const width = WIDTHS[vr]
  if (!width) return value
  if (value.length % width !== 0) throw new InputError('it is cut short or damaged')
  return Buffer.from(value)[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']()
}

/**
 * Rewrites an explicit, uncompressed data set as Implicit VR Little Endian, keeping every value. Sequences get an
 * undefined length, by which a reader knows a private one. Group lengths would be wrong, and are left out.
 */
export function toImplicit(bytes: Buffer, encoding: Encoding, depth = 0): Buffer {
  checkNesting('it', depth)
  const delimited = (tag: number, content: Buffer[], delimiter: number) =>
    Buffer.concat([header(tag, '', UNDEFINED_LENGTH, IMPLICIT), ...content, header(delimiter, '', 0, IMPLICIT)])
  const parts = readElements(bytes, encoding).flatMap((element) => {
    const { tag, vr, value, whole } = element
    if (tag % 0x10000 === 0) return []
    if (vr === 'SQ') {
      const items = readElements(value, encoding).map((item) =>
        delimited(item.tag, [toImplicit(item.value, encoding, depth + 1)], DELIMITERS[0]),
      )
      return [delimited(tag, items, DELIMITERS[1])]
    }
    if (whole.length - value.length > 12) return [delimited(tag, [value], DELIMITERS[1])]
    return [header(tag, '', value.length, IMPLICIT), encoding.bigEndian ? littleEndian(element) : value]
  })
  return Buffer.concat(parts)
}

/** A little-endian group, led by its length. */
export function withGroupLength(group: number, elements: readonly Buffer[], encoding: Encoding): Buffer {
  const body = Buffer.concat(elements)
  const length = Buffer.alloc(4)
  length.writeUInt32LE(body.length)
  return Buffer.concat([encodeElement(group << 16, 'UL', length, encoding), body])
}
