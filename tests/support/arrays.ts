import { lengthOf, type Shape } from '../../core/device/backend'
import { seededRandom } from '../../core/random'

export function randomValues(shape: Shape, seed: number, low = 0, high = 1) {
  const random = seededRandom(seed)
  return Float32Array.from({ length: lengthOf(shape) }, () => low + (high - low) * random())
}

/** The largest difference as a share of the largest expected value. NaN if either holds one. */
export function worstError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values, not ${expected.length}`)
  let [difference, size] = [0, 1e-300]
  for (let i = 0; i < expected.length; i++) {
    difference = Math.max(difference, Math.abs(actual[i] - expected[i]))
    size = Math.max(size, Math.abs(expected[i]))
  }
  return difference / size
}

export function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>) {
  let total = 0
  for (let i = 0; i < a.length; i++) total += a[i] * b[i]
  return total
}
