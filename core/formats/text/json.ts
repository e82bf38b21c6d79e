import { printParseErrorCode, stripComments, visit, type JSONVisitor, type ParseErrorCode } from 'jsonc-parser'
import { InputError } from '../../base/errors'
import { textBytes, type SourceFile } from '../files'
import { checkNesting } from '../limits'
import { decodeText, GARBLED } from './decode'

/** What people add by hand and JSON forbids. */
const LENIENCE = { allowTrailingComma: true, disallowComments: false }

const FAULTS: Readonly<Record<string, string>> = {
  CommaExpected: 'a comma is missing',
  ColonExpected: 'a colon is missing',
  ValueExpected: 'a value is missing',
  PropertyNameExpected: 'a key in double quotes is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more after its end',
  UnexpectedEndOfString: 'a closing quote is missing',
  UnexpectedEndOfComment: 'a comment is not closed',
}

const HINTS: [RegExp, string][] = [
  [GARBLED, 'Its letters are not Western or Unicode ones: save it as UTF-8'],
  [/[“”„]|'\s{0,9}:/, 'Use straight double quotes'],
  [/\\[^"\\/bfnrtu]/, 'Write a path with / or \\\\ between its folders'],
  [/:\s{0,9}-?\d+,\d/, 'Write numbers with a decimal point'],
]

export function parseJson(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes, name)
  const bare = () => stripComments(text)
  // The depth is checked on the way down, before the parser's recursion can exhaust the stack.
  const open: (unknown[] | Record<string, unknown>)[] = []
  let [key, root]: [string, unknown] = ['', undefined]
  function put(value: unknown): void {
    const parent = open.at(-1)
    if (!parent) root = value
    else if (Array.isArray(parent)) parent.push(value)
    // A plain assignment to "__proto__" would change the object's prototype.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true })
  }
  function begin(container: (typeof open)[number]): void {
    put(container)
    checkNesting(name, open.push(container))
  }
  function refuse(code: ParseErrorCode, offset: number, length: number, line: number): never {
    if (bare().trim() === '') throw new InputError(`${name} is empty.`)
    const found = JSON.stringify(text.slice(offset, offset + Math.min(length, 30)))
    const fault = FAULTS[printParseErrorCode(code)] ?? `${found} cannot stand here`
    const hint = HINTS.find(([sign]) => sign.test(bare()))?.[1] ?? 'Look for a missing comma, quote or bracket'
    throw new InputError(`${name} is not valid JSON on line ${line + 1}: ${fault}. ${hint}.`)
  }
  const visitor: JSONVisitor = {
    onObjectBegin: () => begin({}),
    onArrayBegin: () => begin([]),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty: (property) => void (key = property),
    onLiteralValue: put,
    onError: refuse,
  }
  visit(text, visitor, LENIENCE)
  return root
}

export const jsonIn = (file: SourceFile): unknown => parseJson(textBytes(file), file.name)
