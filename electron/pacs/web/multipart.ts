import { checkLimit } from '../../../core/formats/limits'

export const boundaryOf = (contentType = ''): string | undefined =>
  /^multipart\/.*?;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType)?.slice(1).find(Boolean)

/** Passes on the content of each part, holding one at a time. False if the stream ends before its closing boundary. */
export async function readParts(
  stream: AsyncIterable<Buffer>,
  boundary: string,
  onPart: (content: Buffer) => void,
): Promise<boolean> {
  const delimiter = Buffer.from(`\r\n--${boundary}`)
  let unsearched: Buffer = Buffer.from('\r\n')
  let part: Buffer[] = []
  let [opened, held] = [false, 0]
  for await (const chunk of stream) {
    unsearched = Buffer.concat([unsearched, chunk])
    for (let at; (at = unsearched.indexOf(delimiter)) >= 0;) {
      const whole = Buffer.concat([...part, unsearched.subarray(0, at)])
      if (opened) onPart(whole.subarray(whole.indexOf('\r\n\r\n') + 4))
      opened = true
      part = []
      held = 0
      unsearched = unsearched.subarray(at + delimiter.length)
    }
    // The end of a chunk may be the start of a delimiter.
    const safe = Math.max(unsearched.length - delimiter.length, 0)
    checkLimit('The answer', (held += safe), 'wholeFileBytes', 'bytes for one file')
    part.push(unsearched.subarray(0, safe))
    unsearched = unsearched.subarray(safe)
  }
  return opened && Buffer.concat([...part, unsearched]).toString('latin1', 0, 2) === '--'
}
