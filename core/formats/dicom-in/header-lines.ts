import { checkNesting } from '../limits'
import { attributesOf, privateValue } from './attributes'
import { sequenceItems, type ParsedFile } from './data-set'
import { definitionOf } from './dictionary'
import { textOf } from './values'

export interface HeaderLine {
  /** How many sequences it lies in. */
  readonly depth: number
  /** Empty for the start of an item. */
  readonly tag: string
  readonly name: string
  readonly value: string
}

const LONGEST_VALUE = 1024

const spaced = (keyword: string) => keyword.replaceAll(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]+[A-Z])/g, ' ')

/** Every element before the pixels, private ones too, in the order of their tags. */
export function headerLines(file: ParsedFile): HeaderLine[] {
  const characterSet = textOf(attributesOf(file, new Set(['SpecificCharacterSet'])).SpecificCharacterSet)

  function linesOf(elements: ParsedFile['elements'], depth: number): HeaderLine[] {
    checkNesting('it', depth)
    const tags = Object.keys(elements).filter((tag) => !tag.startsWith('xfffe'))
    return tags.sort().flatMap((tag) => {
      const [element, definition] = [elements[tag], definitionOf(tag)]
      const isCreator = !definition && /^x...[13579bdf]00[1-f].$/.test(tag)
      const name = definition ? spaced(definition.keyword) : isCreator ? 'Private Creator' : 'Private or unknown'
      const line = { depth, tag: `(${tag.slice(1, 5)},${tag.slice(5)})`.toUpperCase(), name }
      const vr = isCreator ? 'LO' : definition?.vr === 'xs' ? 'US' : (definition?.vr ?? 'UN')
      if (vr === 'SQ' || element.items) {
        const items = sequenceItems(file.bytes, element).flatMap((item, place) => [
          { depth: depth + 1, tag: '', name: `Item ${place + 1}`, value: '' },
          ...linesOf(item, depth + 1),
        ])
        return [{ ...line, value: '' }, ...items]
      }
      const value = element.length > LONGEST_VALUE ? undefined : privateValue(file, element, vr, characterSet)
      const isBulk = element.length > LONGEST_VALUE || /^(UN|O.)$/.test(vr)
      return { ...line, value: value === undefined && isBulk ? `${element.length} bytes` : textOf(value) }
    })
  }

  const syntax = { depth: 0, tag: '(0002,0010)', name: 'Transfer Syntax UID', value: file.transferSyntax ?? '' }
  return [syntax, ...linesOf(file.elements, 0)]
}
