import { InputError } from '../../base/errors'
import { clamp } from '../../base/numbers'
import { reading, type Files, type Hdf5Dataset, type SourceFile } from '../files'
import { checkLimit, checkNesting } from '../limits'
import { checkShape, permuted, product, type StoredArray } from './stored-array'
import { SMALL_ARRAY, type Variable } from './variables'

/** Values read at once. Whole chunks are taken where they fit, so that none is unpacked again for each view. */
const [USUAL_BLOCK, LARGEST_BLOCK] = [2 ** 18, 2 ** 26]
/** A chunk of this many costs little to unpack for the sake of one. */
const FEW_ENTRIES = 4

function numbersIn(value: unknown): ArrayLike<number> | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return [Number(value)]
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) return Float64Array.from(value, Number)
  return ArrayBuffer.isView(value) ? (value as Float64Array) : undefined
}

function lazyArray(name: string, path: string, dataset: Hdf5Dataset): StoredArray {
  const { shape, chunk } = dataset
  checkShape(name, shape)
  const size = product(shape.slice(1))
  const span = clamp(chunk * Math.ceil(USUAL_BLOCK / (size * chunk)), 1, Math.ceil(LARGEST_BLOCK / size))
  let block: { first: number; values: Float32Array } | undefined
  return {
    name,
    shape,
    sequential: chunk > FEW_ENTRIES && span < shape[0],
    async entry(index) {
      const first = index - (index % span)
      if (block?.first !== first) {
        const values = numbersIn(
          await reading(name, 'HDF5', () => dataset.read(first, Math.min(span, shape[0] - first))),
        )
        if (!values) throw new InputError(`"${path}" in ${name} does not hold real numbers.`)
        block = { first, values: new Float32Array(values) }
      }
      return block.values.slice((index - first) * size, (index - first + 1) * size)
    },
  }
}

/** MATLAB's version 7.3 is HDF5 with the axes reversed, and texts as 16-bit codes. */
export const readHdf5 = (files: Files, file: SourceFile, fromMatlab: boolean): Promise<Variable[]> =>
  reading(file.name, 'HDF5', async () => {
    const opened = await files.openHdf5(file)
    const paths = opened.datasets()
    checkLimit(file.name, paths.length, 'entries', 'arrays')
    for (const path of paths) checkNesting(file.name, path.split('/').length - 1)
    return paths
      .filter((path) => !path.startsWith('#'))
      .map((path): Variable => {
        const dataset = opened.dataset(path)!
        const codes = dataset.attribute('MATLAB_class') === 'char'
        const small = () => (product(dataset.shape) <= SMALL_ARRAY ? dataset.read() : undefined)
        const numbers = () => Array.from(numbersIn(small()) ?? [])
        const axes = dataset.shape.map((_, axis) => (fromMatlab ? dataset.shape.length - 1 - axis : axis))
        return {
          path,
          shape: codes ? [] : axes.map((axis) => dataset.shape[axis]),
          units: [dataset.attribute('units')].flat().find((units) => typeof units === 'string'),
          array: () => permuted(lazyArray(file.name, path, dataset), axes),
          numbers: () => (codes ? [] : numbers()),
          text: () =>
            codes
              ? numbers()
                  .map((code) => String.fromCharCode(code))
                  .join('')
              : [small()].flat().find((item) => typeof item === 'string'),
        }
      })
  })
