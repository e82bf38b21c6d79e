import { InputError, messageOf } from '../errors'
import { decodeText } from './text'

export function parseJson(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes, name)
  if (text.trim() === '') throw new InputError(`${name} is empty.`)
  try {
    return JSON.parse(text)
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1]
    const place = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : ''
    throw new InputError(
      `${name} is not valid JSON${place}: ${messageOf(error).replaceAll(/\s+/g, ' ')}. Look for a missing comma, quote or bracket.`,
    )
  }
}
