import { borrowFloats, handBack } from '../../base/spare-memory'

const half = (bits: number) => {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  const size =
    exponent === 0
      ? fraction * 2 ** -14
      : exponent === 31
        ? fraction
          ? NaN
          : Infinity
        : (1 + fraction) * 2 ** (exponent - 15)
  return bits >> 15 ? -size : size
}

/** In place, from its two halves: going through BigInt is many times slower. */
function fromLong(highs: Int32Array | Uint32Array): Float64Array {
  const [lows, values] = [new Uint32Array(highs.buffer), new Float64Array(highs.buffer)]
  for (let at = 0; at < values.length; at++) values[at] = highs[2 * at + 1] * 2 ** 32 + lows[2 * at]
  return values
}

const TYPES = {
  uint8: [1, (buffer) => new Uint8Array(buffer)],
  int8: [1, (buffer) => new Int8Array(buffer)],
  uint16: [2, (buffer) => new Uint16Array(buffer)],
  int16: [2, (buffer) => new Int16Array(buffer)],
  uint32: [4, (buffer) => new Uint32Array(buffer)],
  int32: [4, (buffer) => new Int32Array(buffer)],
  uint64: [8, (buffer) => fromLong(new Uint32Array(buffer))],
  int64: [8, (buffer) => fromLong(new Int32Array(buffer))],
  float16: [2, (buffer) => Float32Array.from(new Uint16Array(buffer), half)],
  float32: [4, (buffer) => new Float32Array(buffer)],
  float64: [8, (buffer) => new Float64Array(buffer)],
} satisfies Record<string, [number, (buffer: ArrayBuffer) => ArrayLike<number>]>

export type SampleType = keyof typeof TYPES

export const SAMPLE_TYPES = Object.keys(TYPES) as [SampleType, ...SampleType[]]

export const sampleBytes = (type: SampleType): number => TYPES[type][0]

/** Takes over `bytes`, which must fill their own buffer. */
export function samplesOf(bytes: Uint8Array<ArrayBuffer>, type: SampleType, bigEndian: boolean): ArrayLike<number> {
  const [size, view] = TYPES[type]
  for (let at = 0; bigEndian && at < bytes.length; at += size) {
    for (let low = at, high = at + size - 1; low < high; low++, high--)
      [bytes[low], bytes[high]] = [bytes[high], bytes[low]]
  }
  return view(bytes.buffer)
}

/** Takes over `values`. */
export function asFloats(values: ArrayLike<number>): Float32Array {
  if (values instanceof Float32Array) return values
  const floats = borrowFloats(values.length)
  floats.set(values)
  if (ArrayBuffer.isView(values)) handBack(values)
  return floats
}
