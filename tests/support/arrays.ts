import { seededRandom } from '../../core/base/random'
import { lengthOf } from '../../core/device/backend'
import { Device, Projector } from '../../core/device/device'
import type { Shape } from '../../core/geometry/grid'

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

/** ‖actual - expected‖ / ‖expected‖ */
export function relativeGap(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  const gaps = Float64Array.from(expected, (value, at) => actual[at] - value)
  return Math.sqrt(innerProduct(gaps, gaps) / innerProduct(expected, expected))
}

/** The matrix of a small operator, as what it makes of each voxel in the device's order. */
export async function columnsOf(device: Device, operator: Pick<Projector, 'volumeShape' | 'forward'>) {
  const columns: Float64Array[] = []
  for (let voxel = 0; voxel < lengthOf(operator.volumeShape); voxel++) {
    using impulse = device.zeros(operator.volumeShape).write(Float32Array.of(1), voxel)
    using projection = operator.forward(impulse)
    columns.push(Float64Array.from(await projection.read()))
  }
  return columns
}
