import { InputError } from '../../base/errors'
import { borrowBuffer, handBack } from '../../base/spare-memory'
import { filesMatching, type Files, type SourceFile } from '../files'
import { npyLayout } from './npy'
import { arrayFormatOf, openArray, type ArrayChoice } from './open-array'
import { checkHolds, openRaw, type Layout } from './raw'
import { sampleBytes, samplesOf } from './samples'
import { product, shapeText, wholeOf } from './stored-array'

/** A long table of numbers. */
export interface RowTable {
  readonly name: string
  readonly rows: number
  readonly columns: number
  /** Lends some rows to `use`, one after another. */
  withRows(first: number, count: number, use: (values: ArrayLike<number>) => void): void
}

/** Values that follow one another, with the last axis fastest. */
interface Run {
  readonly shape: readonly number[]
  read(first: number, count: number): ArrayLike<number>
}

function fileRun(file: SourceFile, shape: readonly number[], layout: Layout): Run {
  checkHolds(file, shape, layout)
  const { type, bigEndian, offset } = layout
  const size = sampleBytes(type)
  return { shape, read: (first, count) => samplesOf(file.read(offset + first * size, count * size), type, bigEndian) }
}

function lend(values: ArrayLike<number>, use: (values: ArrayLike<number>) => void): void {
  use(values)
  if (ArrayBuffer.isView(values)) handBack(values)
}

function tableOf(name: string, { shape, read }: Run, columns: number, byColumn: boolean): RowTable {
  const rows = product(shape) / columns
  const gathered = (first: number, count: number) => {
    const values = new Float64Array(borrowBuffer(8 * count * columns))
    for (let column = 0; column < columns; column++) {
      lend(read(column * rows + first, count), (part) => {
        for (let row = 0; row < count; row++) values[row * columns + column] = part[row]
      })
    }
    return values
  }
  return {
    name,
    rows,
    columns,
    withRows: (first, count, use) =>
      lend(byColumn ? gathered(first, count) : read(first * columns, count * columns), use),
  }
}

/** A table with that many columns, along either axis. NPY and raw files are streamed, and others are held whole. */
export async function openRowTable(
  files: Files,
  path: string,
  columns: number,
  choice: ArrayChoice,
): Promise<RowTable> {
  function table(run: Run, reversed = false): RowTable {
    const shape = reversed ? run.shape.toReversed() : run.shape
    const across = shape.at(-1) === columns && (shape.length === 2 || (shape.length > 2 && !reversed))
    if (across || (shape.length === 2 && shape[0] === columns)) return tableOf(path, run, columns, across === reversed)
    throw new InputError(
      `${path} is an array of ${shapeText(shape) || 'one value'}, but "columns" names ${columns}. It must be a table with a row for each event.`,
    )
  }
  const file = filesMatching(files, path)[0] === path ? files.open(path) : undefined
  const format = file && arrayFormatOf(file)
  if (file && format === 'npy') {
    const { shape, reversed, ...layout } = npyLayout(file)
    return table(fileRun(file, shape, layout), reversed)
  }
  const { raw } = choice
  if (file && !format && raw && !raw.gap) {
    const layout = { type: raw.type, bigEndian: raw.byteOrder === 'big', offset: raw.offset ?? 0 }
    const [frames, ...frame] = openRaw(file, raw).shape
    return table(fileRun(file, [frames * frame[0], frame[1]], layout))
  }
  const array = await openArray(files, path, choice)
  const values = await wholeOf(array)
  return table({ shape: array.shape, read: (first, count) => values.subarray(first, first + count) })
}
