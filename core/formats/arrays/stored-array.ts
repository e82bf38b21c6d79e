import { InputError } from '../../base/errors'
import type { Rows } from '../../data/scan/scan'
import { LIMITS } from '../limits'

/** An array in a file, read one entry of its first axis at a time. */
export interface StoredArray {
  readonly name: string
  readonly shape: readonly number[]
  /** Where the file gives them: the step in mm along the columns and the rows, and the first pixel's position. */
  readonly placing?: { readonly spacing: readonly number[]; readonly origin?: readonly number[] }
  /** Many entries are unpacked together, so reading them out of order is slow. */
  readonly sequential?: boolean
  /** The values went through a compression that changes them. */
  readonly lossy?: boolean
  /** A new array, with the last axis fastest. Given `rows`, a stack of images may return just those. */
  entry(index: number, rows?: Rows): Promise<Float32Array>
}

export const product = (shape: readonly number[]): number => shape.reduce((all, size) => all * size, 1)

export const shapeText = (shape: readonly number[]): string => shape.join(' x ')

export function checkShape(name: string, shape: readonly number[], held = false): void {
  if (shape.length === 0 || !shape.every((size) => Number.isSafeInteger(size) && size > 0)) {
    throw new InputError(`${name} holds no data: its array is ${shapeText(shape) || 'a single value'}.`)
  }
  if (
    shape.length > LIMITS.nesting ||
    product(shape.slice(1)) > LIMITS.pixelsInView ||
    (held && product(shape) > LIMITS.heldValues)
  ) {
    throw new InputError(`${name} claims an array of ${shapeText(shape)}, which is more than Sinoptic can read.`)
  }
}

/** A view of values in memory; `strides` gives each axis's step through them. */
export function heldArray(
  name: string,
  shape: readonly number[],
  strides: readonly number[],
  values: ArrayLike<number>,
): StoredArray {
  const fill = (target: Float32Array, at: number, axis: number, from: number): number => {
    if (axis >= shape.length) target[at++] = values[from]
    else if (axis === shape.length - 1)
      for (let i = 0; i < shape[axis]; i++) target[at++] = values[from + i * strides[axis]]
    else for (let i = 0; i < shape[axis]; i++) at = fill(target, at, axis + 1, from + i * strides[axis])
    return at
  }
  return {
    name,
    shape,
    async entry(index) {
      const target = new Float32Array(product(shape.slice(1)))
      fill(target, 0, 1, index * strides[0])
      return target
    },
  }
}

/** With the last axis fastest, as C has it. */
export const stridesOf = (shape: readonly number[]): number[] => shape.map((_, axis) => product(shape.slice(axis + 1)))

/** With the first axis fastest, as Fortran and MATLAB have it. */
export const columnMajorStrides = (shape: readonly number[]): number[] =>
  shape.map((_, axis) => product(shape.slice(0, axis)))

export async function wholeOf(array: StoredArray): Promise<Float32Array> {
  checkShape(array.name, array.shape, true)
  const values = new Float32Array(product(array.shape))
  for (let index = 0; index < array.shape[0]; index++)
    values.set(await array.entry(index), index * product(array.shape.slice(1)))
  return values
}

/** Axis i of the result is axis `axes[i]` of the array. Moving the first axis means holding the array whole. */
export async function permuted(array: StoredArray, axes: readonly number[]): Promise<StoredArray> {
  if (axes.every((axis, place) => axis === place)) return array
  const [shape, strides] = [array.shape, stridesOf(array.shape)].map((sizes) => axes.map((axis) => sizes[axis]))
  if (axes[0] !== 0) return heldArray(array.name, shape, strides, await wholeOf(array))
  return {
    name: array.name,
    shape,
    sequential: array.sequential,
    entry: async (index) => heldArray(array.name, shape, strides, await array.entry(index)).entry(0),
  }
}
