import { InputError, messageOf } from '../../base/errors'
import { textBytes, type SourceFile } from '../files'
import { checkNesting } from '../limits'
import { decodeText, GARBLED } from './decode'

/** Where the string that opens at `start` closes, or its line ends. */
function endOfString(text: string, start: number): number {
  let at = start + 1
  while (at < text.length && text[at] !== '"' && text[at] !== '\n') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

function endOfComment(text: string, start: number): number {
  const closing = text[start + 1] === '*' ? '*/' : '\n'
  const at = text.indexOf(closing, start + 2)
  return at < 0 ? text.length : at + closing.length
}

/** Blanks what people add by hand and JSON forbids, comments and closing commas, and checks the depth on the way. */
function strict(text: string, name: string): string {
  const parts: string[] = []
  const marks = /["[\]{}]|\/[/*]/g
  let [done, depth, lastBlock] = [0, 0, 0]
  for (let found; (found = marks.exec(text)); marks.lastIndex = done) {
    const [{ index }, [mark]] = [found, found]
    const between = text.slice(done, index)
    if (between.trim()) lastBlock = parts.length
    parts.push(between)
    done = mark === '"' ? endOfString(text, index) : mark[0] === '/' ? endOfComment(text, index) : index + 1
    const token = text.slice(index, done)
    if (mark === '[' || mark === '{') checkNesting(name, ++depth)
    if (mark === ']' || mark === '}') {
      depth--
      const comma = parts[lastBlock].trimEnd().length - 1
      if (parts[lastBlock][comma] === ',')
        parts[lastBlock] = `${parts[lastBlock].slice(0, comma)} ${parts[lastBlock].slice(comma + 1)}`
    }
    if (mark[0] !== '/') lastBlock = parts.length
    parts.push(mark[0] === '/' ? token.replaceAll(/[^\n]/g, ' ') : token)
  }
  return parts.join('') + text.slice(done)
}

const HINTS: [RegExp, string][] = [
  [GARBLED, 'Its letters are not Western or Unicode ones: save it as UTF-8'],
  [/[“”„]|'\s{0,9}:/, 'Use straight double quotes'],
  [/\\[^"\\/bfnrtu]/, 'Write a path with / or \\\\ between its folders'],
  [/:\s{0,9}-?\d+,\d/, 'Write numbers with a decimal point'],
]

export function parseJson(bytes: Uint8Array, name: string): unknown {
  const text = strict(decodeText(bytes, name), name)
  if (text.trim() === '') throw new InputError(`${name} is empty.`)
  try {
    return JSON.parse(text)
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1]
    const place = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : ''
    const hint = HINTS.find(([sign]) => sign.test(text))?.[1] ?? 'Look for a missing comma, quote or bracket'
    throw new InputError(`${name} is not valid JSON${place}: ${messageOf(error).replaceAll(/\s+/g, ' ')}. ${hint}.`)
  }
}

export const jsonIn = (file: SourceFile): unknown => parseJson(textBytes(file), file.name)
