/** A file as the pieces to write in turn. Voxels are views of the volume, not copies. */
export type Chunks = readonly Uint8Array[]

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

/** In the order of the machine, which is little-endian wherever Sinoptic runs. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength)

export const byteCount = (chunks: Chunks): number => chunks.reduce((total, { length }) => total + length, 0)

export function joined(chunks: Chunks): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(byteCount(chunks))
  let at = 0
  for (const chunk of chunks) {
    whole.set(chunk, at)
    at += chunk.length
  }
  return whole
}

/** One line of printable ASCII, for headers that allow nothing else. */
export const asciiLine = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\s+/g, ' ')
    .replace(/[^ -~]|\\/g, '?')
