// The framing of PS3.8 9.3. Nothing is copied, since copies cost more than all else in taking an image.

const HEADER = 6
const [FIRST_TYPE, DATA, LAST_TYPE] = [1, 4, 7]

/** A presentation data value: a piece of a command or of a data set. */
export interface Fragment {
  readonly contextId: number
  readonly isCommand: boolean
  readonly isLast: boolean
  readonly parts: readonly Buffer[]
}

/** Gives the function that takes a connection's bytes as they come. It throws if they are not DICOM. */
export function pduReader(onFragment: (fragment: Fragment) => void, onOtherPdu: (whole: Buffer) => void) {
  const chunks: Buffer[] = []
  let held = 0
  let header: Buffer | undefined

  function take(count: number): Buffer[] {
    const parts: Buffer[] = []
    held -= count
    for (let left = count; left > 0; left -= parts.at(-1)!.length) {
      parts.push(chunks[0].subarray(0, left))
      if (chunks[0].length <= left) chunks.shift()
      else chunks[0] = chunks[0].subarray(left)
    }
    return parts
  }

  function readFragments(length: number): void {
    for (let left = length; left > 0;) {
      if (left < HEADER) throw new Error('A fragment is cut short.')
      const item = Buffer.concat(take(HEADER))
      const size = item.readUInt32BE() - 2
      left -= HEADER + size
      if (size < 0 || left < 0) throw new Error('A fragment is longer than its PDU.')
      onFragment({ contextId: item[4], isCommand: (item[5] & 1) > 0, isLast: (item[5] & 2) > 0, parts: take(size) })
    }
  }

  return (chunk: Buffer): void => {
    chunks.push(chunk)
    held += chunk.length
    for (;;) {
      if (!header && held < HEADER) return
      header ??= Buffer.concat(take(HEADER))
      const [type, length] = [header[0], header.readUInt32BE(2)]
      if (type < FIRST_TYPE || type > LAST_TYPE) throw new Error(`There is no PDU of type ${type}.`)
      if (held < length) return
      if (type === DATA) readFragments(length)
      else onOtherPdu(Buffer.concat([header, ...take(length)]))
      header = undefined
    }
  }
}
