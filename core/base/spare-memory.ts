// Memory that is new to a process costs far more than the copy that fills it: reading a scan into one buffer after
// another took ten times as long as reading it into the same one. So the busiest loops hand their buffers back.

/** The allocator reuses smaller buffers by itself. */
const MIN_BYTES = 2 ** 16
const MAX_SPARE_BYTES = 2 ** 26
const MAX_SPARES = 20

const lent = new WeakSet<ArrayBufferLike>()
const spares: ArrayBuffer[] = []

/** A buffer that the caller must fill, since it may hold old values. It need not be handed back. */
export function borrowBuffer(bytes: number): ArrayBuffer {
  if (bytes < MIN_BYTES) return new ArrayBuffer(bytes)
  const found = spares.findLastIndex((spare) => spare.byteLength === bytes)
  const buffer = found < 0 ? new ArrayBuffer(bytes) : spares.splice(found, 1)[0]
  lent.add(buffer)
  return buffer
}

export const borrowFloats = (count: number): Float32Array => new Float32Array(borrowBuffer(4 * count))

/** For an array that nobody will use again. It is ignored unless it is the whole of a borrowed buffer. */
export function handBack({ buffer, byteLength }: ArrayBufferView): void {
  if (byteLength !== buffer.byteLength || !lent.delete(buffer)) return
  spares.push(buffer as ArrayBuffer)
  const held = () => spares.reduce((bytes, spare) => bytes + spare.byteLength, 0)
  while (spares.length > MAX_SPARES || held() > MAX_SPARE_BYTES) spares.shift()
}
