export interface Chunk {
  readonly first: number
  readonly count: number
}

/** Cuts `count` planes (slabs of a volume, views of a scan) into near-equal runs of at most `most`, and at least one. */
export function planChunks(count: number, most: number): Chunk[] {
  const pieces = Math.ceil(count / Math.max(1, Math.floor(most)))
  const size = Math.ceil(count / pieces)
  const chunks: Chunk[] = []
  for (let first = 0; first < count; first += size) chunks.push({ first, count: Math.min(size, count - first) })
  return chunks
}
