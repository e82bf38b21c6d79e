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

export function borrowedCopy(values: Float32Array): Float32Array {
  const copy = borrowFloats(values.length)
  copy.set(values)
  return copy
}

/** For an array that nobody will use again. It is ignored unless it is the whole of a borrowed buffer. */
export function handBack({ buffer, byteLength }: ArrayBufferView): void {
  if (byteLength !== buffer.byteLength || !lent.delete(buffer)) return
  spares.push(buffer as ArrayBuffer)
  const held = () => spares.reduce((bytes, spare) => bytes + spare.byteLength, 0)
  while (spares.length > MAX_SPARES || held() > MAX_SPARE_BYTES) spares.shift()
}

/** A larger array would take real memory long before it is needed. */
const MAX_RESERVED_BYTES = 2 ** 28

let touch: ((bytes: Uint8Array) => Promise<unknown>) | undefined

/** A host with threads gives a way to overwrite memory on one of those. */
export const provideToucher = (given: typeof touch): void => void (touch = given)

/** An array that the caller must fill later. Meanwhile the system hands its pages over, on a core that would idle. */
export async function reserveFloats(count: number): Promise<Float32Array> {
  const values = new Float32Array(count)
  if (values.byteLength <= MAX_RESERVED_BYTES) await touch?.(new Uint8Array(values.buffer))
  return values
}
