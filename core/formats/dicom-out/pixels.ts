import { rounded } from '../../base/numbers'
import { piecesOf, type Voxels } from '../../device/voxels'

/** value = stored * slope + intercept */
export interface Rescale {
  readonly slope: number
  readonly intercept: number
  readonly signed: boolean
}

/** The finite values' range, widened to hold zero. */
export interface Range {
  readonly low: number
  readonly high: number
  readonly notFinite: number
}

export const storedRange = (signed: boolean): [number, number] => (signed ? [-32768, 32767] : [0, 65535])

export function rangeOf(voxels: Voxels): Range {
  let [low, high, notFinite] = [0, 0, 0]
  for (const values of piecesOf(voxels)) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i]
      if (value >= low && value <= high) continue
      if (!Number.isFinite(value)) notFinite++
      else if (value < low) low = value
      else high = value
    }
  }
  return { low, high, notFinite }
}

/** Whole steps with one at 0 HU: steps of 1 unless metal spans more than 16 bits. */
export function hounsfieldRescale({ low, high }: Range): Rescale {
  if (low >= -32768 && high <= 32767) return { slope: 1, intercept: 0, signed: true }
  const slope = Math.ceil((high - low) / 65534)
  return { slope, intercept: Math.floor(low / slope) * slope, signed: false }
}

/** Uses all 16 bits and keeps zero exact. The slope has few digits, so that its decimal string is exact too. */
export function fineRescale({ low, high }: Range, signed = low < 0): Rescale {
  const step = Math.max(high, -low) / storedRange(signed)[1]
  return { slope: step > 0 ? rounded(step * 1.00001, 6) : 1, intercept: 0, signed }
}

/** What is not a finite number is stored as the value zero. */
export function storedPixels(values: Float32Array, { slope, intercept, signed }: Rescale): Int16Array | Uint16Array {
  const pixels = new Uint16Array(values.length)
  const perStep = 1 / slope
  for (let i = 0; i < values.length; i++) {
    pixels[i] = Math.floor(((Number.isFinite(values[i]) ? values[i] : 0) - intercept) * perStep + 0.5)
  }
  return signed ? new Int16Array(pixels.buffer) : pixels
}
