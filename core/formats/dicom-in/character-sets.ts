import { convertBytes } from 'dicom-character-set'

const ESCAPE = 0x1b
const utf8 = new TextDecoder('utf-8', { fatal: true })

/** For files that name no character set, or an unknown one: UTF-8 where the bytes allow it, else Latin-1. */
function guess(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes)
  } catch {
    return new TextDecoder('windows-1252').decode(bytes)
  }
}

/** Latin-9 joined the standard after dicom-character-set was written. ESC - b switches to it. */
const latin9 = (bytes: Uint8Array) => new TextDecoder('iso-8859-15').decode(bytes).replaceAll('\x1b-b', '')

/** Decodes a value by Specific Character Set (0008,0005), whose values are joined by backslashes. */
export function decodeDicomText(bytes: Uint8Array, characterSet: string, vr: string): string {
  const plain = bytes.every((byte) => byte < 0x80 && byte !== ESCAPE)
  if (plain) return utf8.decode(bytes)
  const named = characterSet.toUpperCase().replace(/ISO[ _-]?IR[ _-]?/g, 'ISO_IR ')
  if (named === '' || named === 'ISO_IR 6') return guess(bytes)
  if (named.includes('IR 203')) return latin9(bytes)
  try {
    return convertBytes(named, bytes, { vr })
  } catch {
    return guess(bytes)
  }
}
