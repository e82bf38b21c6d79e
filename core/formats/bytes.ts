import { piecesOf, type Voxels } from '../device/voxels'

/** A file as the pieces to write in turn. */
export type Chunks = readonly Uint8Array[]

/** The same, where the pieces are made as they are taken. */
export type ChunkStream = Iterable<Uint8Array>

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

export const latin = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes)

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

/** In the order of the machine, which is little-endian wherever Sinoptic runs. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength)

/** The voxels are fetched as they are written, so they need not fit in memory. */
export function* withVoxels(head: Chunks, values: Voxels, tail: Chunks = []): ChunkStream {
  yield* head
  for (const piece of piecesOf(values)) yield bytesOf(piece)
  yield* tail
}

export const byteCount = (chunks: Chunks): number => chunks.reduce((total, { length }) => total + length, 0)

export function joined(pieces: ChunkStream): Uint8Array<ArrayBuffer> {
  const chunks = [...pieces]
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
