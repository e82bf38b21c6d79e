import type { DataSet, Element } from 'dicom-parser'
import type { Attributes } from '../../data/result/origin'
import { checkNesting } from '../limits'
import { decodeDicomText } from './character-sets'
import { sequenceItems, type ParsedFile } from './data-set'
import { definitionOf } from './dictionary'

type Elements = DataSet['elements']
type Source = Pick<ParsedFile, 'bytes' | 'bigEndian'> & { readonly depth?: number }

const BINARY: Record<string, [size: number, read: (view: DataView, at: number, little: boolean) => number]> = {
  US: [2, (view, at, little) => view.getUint16(at, little)],
  SS: [2, (view, at, little) => view.getInt16(at, little)],
  UL: [4, (view, at, little) => view.getUint32(at, little)],
  SL: [4, (view, at, little) => view.getInt32(at, little)],
  FL: [4, (view, at, little) => view.getFloat32(at, little)],
  FD: [8, (view, at, little) => view.getFloat64(at, little)],
}
const LISTS = new Set(['AE', 'AS', 'CS', 'DA', 'DS', 'DT', 'IS', 'LO', 'PN', 'SH', 'TM', 'UC', 'UI'])
const PROSE = new Set(['LT', 'ST', 'UR', 'UT'])
/** Bulk data, whatever its representation. */
const LUT_DATA = 'x00283006'

/** Private values that SUV needs. De-identification often drops the creator, so only another's creator rules one out. */
const PRIVATE = [
  { tag: 'x70531000', creatorTag: 'x70530010', creator: /philips/i, keyword: 'PhilipsSuvScale', vr: 'DS' },
  { tag: 'x70531009', creatorTag: 'x70530010', creator: /philips/i, keyword: 'PhilipsActivityScale', vr: 'DS' },
  { tag: 'x0009100d', creatorTag: 'x00090010', creator: /GEMS_PET/i, keyword: 'GeScanDateTime', vr: 'DT' },
  { tag: 'x0009103b', creatorTag: 'x00090010', creator: /GEMS_PET/i, keyword: 'GeInjectionDateTime', vr: 'DT' },
  { tag: 'x00711022', creatorTag: 'x00710010', creator: /SIEMENS MED PT/i, keyword: 'SiemensDecayDateTime', vr: 'DT' },
]

function readText({ bytes }: Source, { dataOffset, length }: Element, characterSet = '', vr = 'CS'): string {
  return decodeDicomText(bytes.subarray(dataOffset, dataOffset + length), characterSet, vr)
    .replaceAll('\0', '')
    .trimEnd()
}

/** What is not a number stays text, so that a reader can tell a damaged value from an absent one. */
function decimal(text: string): string | number {
  const value = text === '' ? NaN : Number(text.replace(',', '.'))
  return Number.isFinite(value) ? value : text
}

function readValue(source: Source, element: Element, vr: string, characterSet: string): Attributes[string] {
  const { bytes, bigEndian, depth = 0 } = source
  if (vr === 'SQ') {
    checkNesting('it', depth + 1)
    return sequenceItems(bytes, element).map((item) =>
      convert({ bytes, bigEndian, depth: depth + 1 }, item, characterSet),
    )
  }
  if (element.length === 0 || element.dataOffset + element.length > bytes.length) return undefined
  if (PROSE.has(vr)) return readText(source, element, characterSet, vr) || undefined
  let values: (string | number)[] = []
  if (LISTS.has(vr)) {
    const texts = readText(source, element, characterSet, vr).split('\\')
    values = texts.map((text) => (vr === 'DS' || vr === 'IS' ? decimal(text.trim()) : text.trim()))
  } else if (Object.hasOwn(BINARY, vr)) {
    const [size, read] = BINARY[vr]
    const view = new DataView(bytes.buffer, bytes.byteOffset + element.dataOffset, element.length)
    for (let at = 0; at + size <= element.length; at += size) values.push(read(view, at, !bigEndian))
    if (!values.every(Number.isFinite)) return undefined
  }
  return values.length > 1 ? values : values[0] === '' ? undefined : values[0]
}

function convert(source: Source, elements: Elements, inherited: string, only?: ReadonlySet<string>): Attributes {
  const characterSet = elements.x00080005 ? readText(source, elements.x00080005) : inherited
  const attributes: Record<string, Attributes[string]> = {}
  for (const tag in elements) {
    const definition = definitionOf(tag)
    if (!definition || tag.endsWith('0000') || tag === LUT_DATA || (only && !only.has(definition.keyword))) continue
    const stated = elements[tag].vr ?? 'UN'
    const vr = stated === 'UN' ? definition.vr : stated
    // The dictionary's "xs" is US or SS, as the pixels are; the pixel reader settles the sign.
    const value = readValue(source, elements[tag], vr === 'xs' ? 'US' : vr, characterSet)
    if (value !== undefined) attributes[definition.keyword] = value
  }
  return attributes
}

/** The standard attributes by keyword, or `only` some. Private, empty and bulk values are left out. */
export const attributesOf = (file: ParsedFile, only?: ReadonlySet<string>): Attributes =>
  convert(file, file.elements, '', only)

/** A private element's value. `vr` stands in where the file gives none. */
export function privateValue(
  source: Source,
  element: Element | undefined,
  vr: string,
  characterSet = '',
): Attributes[string] {
  const stated = element?.vr ?? 'UN'
  return element && readValue(source, element, /^(UN|O.)$/.test(stated) ? vr : stated, characterSet)
}

export function privateSuvAttributes(file: ParsedFile): Attributes {
  const { elements } = file
  const present = PRIVATE.filter(
    ({ tag, creatorTag, creator }) =>
      elements[tag] && (!elements[creatorTag] || creator.test(readText(file, elements[creatorTag]))),
  )
  return Object.fromEntries(present.map(({ tag, keyword, vr }) => [keyword, readValue(file, elements[tag], vr, '')]))
}
