import { mean, median, spread } from '../../base/numbers'
import type { Vec3 } from '../../geometry/vector'

/** Noise is stronger in an object's middle than at its typical voxel. */
const HEADROOM = 1.2

/**
 * The unit of an image's noise: a little over the median distance of a voxel in the object from the mean of its four
 * neighbours in the slice. The shipped model takes nothing much stronger than this for noise.
 */
export function noiseUnit(values: Float32Array, [nx, ny, nz]: Vec3): number {
  const level = mean(values)
  const [inObject, anywhere]: number[][] = [[], []]
  for (const z of spread(nz, 16)) {
    for (const y of spread(ny - 2, 128)) {
      for (const x of spread(nx - 2, 128)) {
        const at = (z * ny + y + 1) * nx + x + 1
        const around = (values[at - 1] + values[at + 1] + values[at - nx] + values[at + nx]) / 4
        const detail = Math.abs(values[at] - around)
        // What was masked or clipped has no noise to show.
        if (detail > 0) anywhere.push(detail)
        if (detail > 0 && around > level) inObject.push(detail)
      }
    }
  }
  if (inObject.length === 0) return 0
  // An object that is all fine structure has no flat part, so the air around it sets a limit.
  return HEADROOM * Math.min(median(inObject), 3 * median(anywhere))
}
