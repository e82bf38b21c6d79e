import { InputError } from '../../base/errors'
import type { SourceFile } from '../files'
import { asFloats, sampleBytes, samplesOf, type SampleType } from './samples'
import { checkShape, product, shapeText, type StoredArray } from './stored-array'

export interface Layout {
  readonly type: SampleType
  readonly bigEndian: boolean
  readonly offset: number
}

export function checkHolds(file: SourceFile, shape: readonly number[], { type, offset }: Layout): void {
  const needed = offset + product(shape) * sampleBytes(type)
  if (needed > file.size) {
    throw new InputError(
      `${file.name} is cut short: ${shapeText(shape)} values of ${type} need ${needed} bytes, and it has ${file.size}.`,
    )
  }
}

/** Samples that follow one another in a file. */
export function packedArray(file: SourceFile, shape: readonly number[], layout: Layout): StoredArray {
  const { type, bigEndian, offset } = layout
  checkHolds(file, shape, layout)
  checkShape(file.name, shape)
  const bytes = product(shape.slice(1)) * sampleBytes(type)
  return {
    name: file.name,
    shape,
    async entry(index, rows) {
      const [skipped, length] =
        rows && shape.length === 3 ? rows.map((count) => (count * bytes) / shape[1]) : [0, bytes]
      return asFloats(samplesOf(file.read(offset + index * bytes + skipped, length), type, bigEndian))
    },
  }
}

export interface RawFrames {
  readonly type: SampleType
  readonly rows: number
  readonly columns: number
  readonly byteOrder?: 'little' | 'big'
  /** Bytes before the first frame of each file. */
  readonly offset?: number
  /** Bytes between one frame and the next. */
  readonly gap?: number
}

/** One frame, or a stack of as many as the file holds. */
export function openRaw(file: SourceFile, layout: RawFrames): StoredArray {
  const { type, rows, columns, byteOrder, offset = 0, gap = 0 } = layout
  const step = rows * columns * sampleBytes(type) + gap
  const frames = [gap, 0].map((unwritten) => (file.size - offset + unwritten) / step).find(Number.isInteger)
  if (!frames || frames < 1) {
    throw new InputError(
      `${file.name} has ${file.size} bytes, which is no whole number of ${rows} x ${columns} frames of ${type}` +
        `${offset ? ` after a header of ${offset} bytes` : ''}. Check "raw".`,
    )
  }
  const shape = [frames, rows, columns]
  checkShape(file.name, shape)
  const frame = (index: number) =>
    packedArray(file, [1, rows, columns], { type, bigEndian: byteOrder === 'big', offset: offset + index * step })
  return { name: file.name, shape, entry: (index, band) => frame(index).entry(0, band) }
}
