import { InputError } from '../../base/errors'
import { latin } from '../bytes'
import { filesMatching, startOf, type Files, type SourceFile } from '../files'
import { checkLimit } from '../limits'
import { readHdf5 } from './hdf5'
import { readMat } from './mat'
import { openMetaImage } from './metaimage'
import { openNpy } from './npy'
import { openPicture } from './picture'
import { openRaw, type RawFrames } from './raw'
import { shapeText, stridesOf, heldArray, wholeOf, type StoredArray } from './stored-array'
import { pickVariable, type Variable } from './variables'

export type ArrayFormat = 'npy' | 'tiff' | 'png' | 'jpeg' | 'mat' | 'mat-hdf5' | 'hdf5' | 'metaimage'

/** By content, since names mislead. */
export function arrayFormatOf(file: SourceFile): ArrayFormat | undefined {
  const start = startOf(file, 2056)
  const text = (at: number, length: number) => latin(start.subarray(at, at + length))
  if (start[0] === 0x93 && text(1, 5) === 'NUMPY') return 'npy'
  if (['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].includes(text(0, 4))) return 'tiff'
  if (start[0] === 0x89 && text(1, 5) === 'PNG\r\n') return 'png'
  // Three bytes are too few to tell it from headerless data, so the first segment must be one that JPEG starts with.
  if (start[0] === 0xff && start[1] === 0xd8 && start[2] === 0xff && start[3] >= 0xc0) return 'jpeg'
  if (text(0, 6) === 'MATLAB') return text(7, 3) === '7.3' ? 'mat-hdf5' : 'mat'
  if (/\.mh[ad]$/i.test(file.name)) return 'metaimage'
  return [0, 512, 1024, 2048].some((at) => start[at] === 0x89 && text(at + 1, 5) === 'HDF\r\n') ? 'hdf5' : undefined
}

export const holdsVariables = (file: SourceFile): boolean => /^(mat|hdf5)/.test(arrayFormatOf(file) ?? '')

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
  return count > 1 ? array : { ...array, ...heldArray(array.name, shape, stridesOf(shape), await array.entry(0)) }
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
  if (format === 'png' || format === 'jpeg') return { array: await openPicture(file, format), paged: true }
  if (format === 'metaimage') return { array: openMetaImage(files, file), paged: true }
  if (format === 'npy') return { array: await openNpy(file), paged: false }
  const variables = await variablesOf(files, file)
  if (variables) return { array: await pickVariable(variables, file.name, variable).array(), paged: false }
  throw new InputError(
    file.size === 0
      ? `${file.name} is empty.`
      : `${file.name} is not an NPY, MAT, HDF5, TIFF, PNG, JPEG or MetaImage file, or its start is damaged.`,
  )
}

type Opened = Awaited<ReturnType<typeof openFile>>

const shapeOf = ({ array, paged }: Opened) => (paged && array.shape[0] === 1 ? array.shape.slice(1) : array.shape)

function checkSameSize({ name }: StoredArray, shape: readonly number[], first: string, expected: readonly number[]) {
  if (shapeText(shape) !== shapeText(expected)) {
    throw new InputError(
      `${name} is ${shapeText(shape)}, and ${first} is ${shapeText(expected)}. All views must be of one size.`,
    )
  }
}

/** Files that each hold a run of images. */
async function joinedStacks(open: (path: string) => Promise<Opened>, paths: readonly string[], name: string) {
  const images: [StoredArray, number][] = []
  for (const path of paths) {
    const { array } = await open(path)
    checkSameSize(array, array.shape.slice(1), paths[0], (images[0]?.[0] ?? array).shape.slice(1))
    checkLimit(name, images.length + array.shape[0], 'views', 'views')
    for (let index = 0; index < array.shape[0]; index++) images.push([array, index])
  }
  const shape = [images.length, ...images[0][0].shape.slice(1)]
  const sequential = images.some(([array]) => array.sequential)
  return { name, shape, sequential, entry: (index: number) => images[index][0].entry(images[index][1]) }
}

/** The arrays of several files along one first axis, each read when it is needed. */
export async function openStack(
  files: Files,
  paths: readonly string[],
  name: string,
  choice: ArrayChoice = {},
): Promise<StoredArray> {
  const open = (path: string) => openFile(files, path, choice)
  const first = await open(paths[0])
  if (shapeOf(first).length > 2) return paths.length === 1 ? first.array : joinedStacks(open, paths, name)
  return {
    name,
    shape: [paths.length, ...shapeOf(first)],
    placing: first.array.placing,
    lossy: first.array.lossy,
    async entry(index, rows) {
      const opened = await open(paths[index])
      checkSameSize(opened.array, shapeOf(opened), paths[0], shapeOf(first))
      return opened.array.shape[0] === 1 ? opened.array.entry(0, rows) : wholeOf(opened.array)
    },
  }
}

/** One file's array, or the stack of the files that a pattern names. */
export async function openArray(files: Files, pattern: string, choice: ArrayChoice = {}): Promise<StoredArray> {
  const paths = filesMatching(files, pattern)
  if (paths[0] !== pattern) return openStack(files, paths, pattern, choice)
  const { array, paged } = await openFile(files, pattern, choice)
  return paged ? unstacked(array) : array
}
