import { InputError } from '../../base/errors'
import { sum } from '../../base/numbers'
import { textBytes, type SourceFile } from '../files'
import { checkTextSize } from '../limits'

/** What the letters of another code page look like in the Western one. */
export const GARBLED = /[\x80-\xff\u0152-\u02dc]{4}/

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const start = bytes.subarray(0, 400)
  const zeros = (parity: number) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length
  if (zeros(1) > start.length / 4) return 'utf-16le'
  return zeros(0) > start.length / 4 ? 'utf-16be' : 'utf-8'
}

/** A file that two editors have saved is UTF-8 but for a few bytes. Where those are the most, it is no UTF-8 at all. */
function decodeMixed(bytes: Uint8Array): string {
  const western = new TextDecoder('windows-1252').decode(bytes)
  const parts = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes).split('\ufffd')
  const sound = parts.join('').replaceAll(/[\0-\x7f]+/g, '').length
  const encoder = new TextEncoder()
  const lengths = parts.map((part) => encoder.encode(part).length + 1)
  if (sound < parts.length || sum(lengths) !== bytes.length + 1) return western
  let at = -1
  return parts.map((part, index) => part + (western[(at += lengths[index])] ?? '')).join('')
}

/** Text as people save it: UTF-8 or UTF-16, with or without a mark, else Windows' Western code page. Lines end in \n. */
export function decodeText(bytes: Uint8Array, name: string): string {
  checkTextSize(name, bytes.length)
  let text: string
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
  } catch {
    text = decodeMixed(bytes)
  }
  if (text.includes('\0')) throw new InputError(`${name} is not plain text. Save it as text or CSV.`)
  return text.replaceAll(/\r\n?/g, '\n').replaceAll('\ufeff', '').replace('\x1a', '')
}

export const textIn = (file: SourceFile): string => decodeText(textBytes(file), file.name)
