import type { Placement } from '../geometry/grid'
import { planChunks } from './chunks'

/** A volume's values, indexed z, y, x: a Float32Array, or what reads them from a file when they are too many. */
export interface Voxels {
  readonly length: number
  at(index: number): number | undefined
  /** It must not be changed. */
  subarray(start: number, end: number): Float32Array
}

export interface AnyVolume extends Placement {
  readonly values: Voxels
}

/** Single values are read with their neighbours, which are usually wanted next. */
const BLOCK = 1024

export function voxelsFrom(length: number, read: (offset: number, count: number) => Float32Array): Voxels {
  const subarray = (start: number, end: number) => read(start, Math.min(end, length) - start)
  let block = { start: -1, values: new Float32Array() as Float32Array }
  return {
    length,
    subarray,
    at(index) {
      const start = index - (index % BLOCK)
      if (start !== block.start) block = { start, values: subarray(start, start + BLOCK) }
      return block.values[index - start]
    },
  }
}

/** All of the values, a few at a time. */
export function* piecesOf(values: Voxels): Generator<Float32Array> {
  for (const { first, count } of planChunks(values.length, 2 ** 20)) yield values.subarray(first, first + count)
}

/** An array is changed in place. A file stays as it is, and its values are changed as they are read. */
export function changedBy(values: Voxels, change: (value: number) => number): Voxels {
  if (!(values instanceof Float32Array))
    return voxelsFrom(values.length, (offset, count) => values.subarray(offset, offset + count).map(change))
  for (let at = 0; at < values.length; at++) values[at] = change(values[at])
  return values
}
