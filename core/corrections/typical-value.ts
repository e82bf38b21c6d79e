import { mean, median, sampleOf } from '../base/numbers'
import type { Voxels } from '../device/voxels'

/** Enough of an image's values to judge it by. */
export const someOf = (values: Voxels): number[] => sampleOf(values, 20011)

/** The attenuation of what most of an object is made of: soft tissue, in a body. `guess` is where the search starts. */
export function typicalValue(values: Voxels, guess?: number): number {
  const sample = someOf(values)
  let level = guess ?? 2 * mean(sample.map((value) => Math.max(value, 0)))
  for (let pass = 0; pass < 4; pass++) {
    const dense = sample.filter((value) => value > level / 2)
    if (dense.length > 0) level = median(dense)
  }
  return level
}
