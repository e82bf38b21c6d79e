import { squaredLength } from '../costs/operators/algebra'
import type { Images } from '../costs/smooth'
import { Device } from '../device/device'

/**
 * Power iteration: v ← Hv / ‖Hv‖, where ‖Hv‖ tends to the largest eigenvalue of H, from below if H is symmetric.
 * `apply` multiplies by H in place, and `vector` is overwritten.
 */
export async function powerIteration(
  device: Device,
  vector: Images,
  apply: (vector: Images) => Promise<void>,
  passes: number,
): Promise<number> {
  const normalise = async () => {
    const length = Math.sqrt(await device.sum((x) => squaredLength(x.vector), { vector }))
    device.updateMany(vector, (x) => x.vector.map((part) => part.times(x.scale)), {
      vector,
      scale: length > 0 ? 1 / length : 0,
    })
    return length
  }
  let gain = await normalise()
  for (let pass = 0; pass < passes; pass++) {
    await apply(vector)
    gain = await normalise()
  }
  return gain
}
