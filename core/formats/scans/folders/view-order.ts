import { range, standardDeviation } from '../../../base/numbers'
import { product, wholeOf, type StoredArray } from '../../arrays/stored-array'
import type { Order } from '../views'

/** Larger arrays are not read whole for a guess. */
const MAX_VALUES = 2 ** 25

/**
 * The order of an array's axes, where the views clearly do not come first. Every view of one object holds the same
 * mass, so the mean changes little from view to view, and much from column to column.
 */
export async function guessOrder(array: StoredArray): Promise<Order | undefined> {
  const { shape } = array
  if (shape.length < 2 || shape.length > 3 || product(shape) > MAX_VALUES) return undefined
  const values = await wholeOf(array)
  const change = shape.map((size, axis) => {
    const stride = product(shape.slice(axis + 1))
    const means = new Float64Array(size)
    for (let at = 0; at < values.length; at++) {
      if (Number.isFinite(values[at])) means[Math.floor(at / stride) % size] += (values[at] * size) / values.length
    }
    return standardDeviation(means)
  })
  // The few rows of a helical scan are alike too.
  const view = range(shape.length)
    .filter((axis) => shape[axis] >= Math.max(16, Math.max(...shape) / 8))
    .sort((a, b) => change[a] - change[b])
    .at(0)
  if (!view || !(4 * change[view] < change[0])) return undefined
  const [first, second] = range(shape.length).filter((axis) => axis !== view)
  const column = second === undefined || change[first] > 4 * change[second] ? first : second
  return shape.map((_, axis) => (axis === view ? 'view' : axis === column ? 'column' : 'row'))
}
