import { InputError } from '../../errors'
import { filesMatching, latin, startOf, type Files, type SourceFile } from '../files'
import { readHdf5 } from './hdf5'
import { readMat } from './mat'
import { openNpy } from './npy'
import { openRaw, type RawFrames } from './raw'
import { shapeText, stridesOf, heldArray, wholeOf, type StoredArray } from './stored-array'
import { pickVariable, type Variable } from './variables'

export type ArrayFormat = 'npy' | 'tiff' | 'mat' | 'mat-hdf5' | 'hdf5'

/** By content, since names mislead. */
export function arrayFormatOf(file: SourceFile): ArrayFormat | undefined {
  const start = startOf(file, 2056)
  const text = (at: number, length: number) => latin(start.subarray(at, at + length))
  if (start[0] === 0x93 && text(1, 5) === 'NUMPY') return 'npy'
  if (['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].includes(text(0, 4))) return 'tiff'
  if (text(0, 6) === 'MATLAB') return text(7, 3) === '7.3' ? 'mat-hdf5' : 'mat'
  return [0, 512, 1024, 2048].some((at) => start[at] === 0x89 && text(at + 1, 5) === 'HDF\r\n') ? 'hdf5' : undefined
}

/** Nothing for a format that holds just one array. */
export async function variablesOf(files: Files, file: SourceFile): Promise<Variable[] | undefined> {
  const format = arrayFormatOf(file)
  if (format === 'mat') return readMat(file)
  return format === 'hdf5' || format === 'mat-hdf5' ? readHdf5(files, file, format === 'mat-hdf5') : undefined
}

export interface ArrayChoice {
  readonly variable?: string
  readonly raw?: RawFrames
}

/** A stack of one image is that image. */
async function unstacked(array: StoredArray): Promise<StoredArray> {
  const [count, ...shape] = array.shape
  return count > 1 ? array : heldArray(array.name, shape, stridesOf(shape), await array.entry(0))
}

/** An array, and whether its first axis only counts the images in the file. */
async function openFile(
  files: Files,
  path: string,
  { variable, raw }: ArrayChoice,
): Promise<{ array: StoredArray; paged: boolean }> {
  const file = files.open(path)
  const format = arrayFormatOf(file)
  if (raw && !format) return { array: openRaw(file, raw), paged: true }
  if (format === 'tiff') return { array: await (await import('./tiff')).openTiff(file), paged: true }
  if (format === 'npy') return { array: await openNpy(file), paged: false }
  const variables = await variablesOf(files, file)
  if (variables) return { array: await pickVariable(variables, file.name, variable).array(), paged: false }
  throw new InputError(
    file.size === 0
      ? `${file.name} is empty.`
      : `${file.name} is not an NPY, MAT, HDF5 or TIFF file, or its start is damaged.`,
  )
}

/** One file's array; or, for a pattern, its files' arrays along a new first axis, each read when it is needed. */
export async function openArray(files: Files, pattern: string, choice: ArrayChoice = {}): Promise<StoredArray> {
  const paths = filesMatching(files, pattern)
  const first = await openFile(files, paths[0], choice)
  const shapeOf = ({ array, paged }: typeof first) =>
    paged && array.shape[0] === 1 ? array.shape.slice(1) : array.shape
  if (paths[0] === pattern || (paths.length === 1 && shapeOf(first).length > 2))
    return first.paged ? unstacked(first.array) : first.array
  return {
    name: pattern,
    shape: [paths.length, ...shapeOf(first)],
    async entry(index) {
      const opened = await openFile(files, paths[index], choice)
      const [shape, expected] = [shapeText(shapeOf(opened)), shapeText(shapeOf(first))]
      if (shape !== expected)
        throw new InputError(
          `${paths[index]} is ${shape}, and ${paths[0]} is ${expected}. All views must be of one size.`,
        )
      return opened.array.shape[0] === 1 ? opened.array.entry(0) : wholeOf(opened.array)
    },
  }
}
