import { InputError } from '../../errors'
import type { SourceFile } from '../files'
import { asFloats, sampleBytes, samplesOf, type SampleType } from './samples'
import { checkShape, product, shapeText, type StoredArray } from './stored-array'

export interface Layout {
  readonly type: SampleType
  readonly bigEndian: boolean
  readonly offset: number
}

/** Samples that follow one another in a file. */
export function packedArray(
  file: SourceFile,
  shape: readonly number[],
  { type, bigEndian, offset }: Layout,
): StoredArray {
  const needed = offset + product(shape) * sampleBytes(type)
  if (needed > file.size) {
    throw new InputError(
      `${file.name} is cut short: ${shapeText(shape)} values of ${type} need ${needed} bytes, and it has ${file.size}.`,
    )
  }
  checkShape(file.name, shape)
  const bytes = product(shape.slice(1)) * sampleBytes(type)
  return {
    name: file.name,
    shape,
    entry: async (index) => asFloats(samplesOf(file.read(offset + index * bytes, bytes), type, bigEndian)),
  }
}

export interface RawFrames {
  readonly type: SampleType
  readonly rows: number
  readonly columns: number
  readonly byteOrder?: 'little' | 'big'
  readonly offset?: number
}

/** One frame, or a stack of as many as the file holds. */
export function openRaw(file: SourceFile, { type, rows, columns, byteOrder, offset = 0 }: RawFrames): StoredArray {
  const frames = (file.size - offset) / (rows * columns * sampleBytes(type))
  if (!Number.isInteger(frames) || frames < 1) {
    throw new InputError(
      `${file.name} has ${file.size} bytes, which is no whole number of ${rows} x ${columns} frames of ${type}. Check "raw".`,
    )
  }
  return packedArray(file, [frames, rows, columns], { type, bigEndian: byteOrder === 'big', offset })
}
