import { InputError } from '../../base/errors'
import type { RawChannel } from '../../corrections/flat-field'
import { permuted, product, shapeText, wholeOf, type StoredArray } from '../arrays/stored-array'
import { checkLimit } from '../limits'

export const AXES = ['view', 'row', 'column'] as const

export type Order = readonly (typeof AXES)[number][]

export type Views = Pick<RawChannel, 'name' | 'rows' | 'columns' | 'view' | 'sequential' | 'lossy'> & {
  readonly count: number
}

/** An array with two axes is a scan with one row. */
export async function viewsOf(array: StoredArray, given: Order = AXES): Promise<Views> {
  const { name } = array
  const order = array.shape.length === 2 ? given.filter((axis) => axis !== 'row') : given
  if (order.length !== array.shape.length) {
    throw new InputError(
      `${name} is an array of ${shapeText(array.shape)}, which does not fit the order ${given.join(', ')}.`,
    )
  }
  const sorted = await permuted(
    array,
    AXES.filter((axis) => order.includes(axis)).map((axis) => order.indexOf(axis)),
  )
  const [count, ...frame] = sorted.shape
  checkLimit(name, count, 'views', 'views')
  return {
    name,
    count,
    rows: frame.length === 2 ? frame[0] : 1,
    columns: frame.at(-1)!,
    sequential: sorted.sequential,
    lossy: array.lossy,
    view: (index, rows) => sorted.entry(index, rows),
  }
}

/** A flat or a dark: one frame, or the mean of a stack of them, with its axes in the same order as the views'. */
export async function meanFrame(
  array: StoredArray,
  { name, rows, columns }: Views,
  order: Order = AXES,
): Promise<Float32Array> {
  const misfit = () =>
    new InputError(
      `${array.name} is ${shapeText(array.shape)}, which does not fit the ${rows} x ${columns} views of ${name}.`,
    )
  if (product(array.shape) === rows * columns) {
    const sizes = order.filter((axis) => axis !== 'view').map((axis) => (axis === 'row' ? rows : columns))
    const axes = array.shape.map((_, axis) => axis)
    if (shapeText(array.shape.filter((size) => size > 1)) !== shapeText(sizes.filter((size) => size > 1)))
      throw misfit()
    return wholeOf(order.indexOf('column') < order.indexOf('row') ? await permuted(array, axes.reverse()) : array)
  }
  if (array.shape.length < 2 || array.shape.length > 3) throw misfit()
  const stack = await viewsOf(array, array.shape.length === 3 && order.length === 2 ? AXES : order)
  if (stack.rows !== rows || stack.columns !== columns) throw misfit()
  const total = new Float64Array(rows * columns)
  for (let index = 0; index < stack.count; index++)
    (await stack.view(index)).forEach((value, at) => (total[at] += value))
  return Float32Array.from(total, (value) => value / stack.count)
}

export function checkAngleCount(angles: readonly number[], { name, count }: Views, source: string): void {
  if (angles.length !== count)
    throw new InputError(`${source} gives ${angles.length} angles, but ${name} has ${count} views.`)
}
