import type { DeviceArray } from '../device/array'
import type { Field } from '../formula/inputs'
import { abs, max, total, type Value } from '../formula/value'
import { pixelAtAxis } from '../geometry/geometry'
import type { Problem } from '../methods/method'

export interface ImageStatistics {
  /** The object's mean value. */
  readonly level: number
  /** The standard deviation of noise and fine streaks in the object. */
  readonly noise: number
}

/** The mean of |g| below three times that mean, for a standard Gaussian g. */
const TRIMMED_MEAN = 0.755

/** Four neighbours, far enough away that their noise is not this voxel's. */
function surroundings(image: Field, reach: number): Value {
  return total([reach, -reach].flatMap((step) => [image.neighbour([step, 0, 0]), image.neighbour([0, step, 0])])).over(
    4,
  )
}

/** 1 inside the object, else 0. */
export const inObject = (image: Field, level: Value): Value => surroundings(image, 1).above(level.over(3))

/** Measured on a sharp, unregularised image. Edges are trimmed away as outliers. */
export async function imageStatistics({ device, scan, grid }: Problem, image: DeviceArray): Promise<ImageStatistics> {
  const ratio = ([sum, count]: number[]) => (count > 0 ? sum / count : 0)
  let level = (await device.sum((x) => max(x.image, 0), { image })) / image.length
  for (let pass = 0; pass < 3; pass++) {
    level = ratio(
      await device.reduce('sum', (x) => [inObject(x.image, x.level).times(x.image), inObject(x.image, x.level)], {
        image,
        level,
      }),
    )
  }

  const reach = Math.ceil(2 * Math.max(pixelAtAxis(scan.geometry)[0] / grid.voxel[0], 1) - 0.25)
  let spread = Math.abs(level)
  for (let pass = 0; pass < 6; pass++) {
    const sums = await device.reduce(
      'sum',
      (x) => {
        const detail = abs(x.image.minus(surroundings(x.image, reach)))
        const counted = inObject(x.image, x.level).times(detail.atMost(x.spread.times(3)))
        return [counted.times(detail), counted]
      },
      { image, level, spread },
    )
    spread = ratio(sums)
  }
  return { level: Math.max(level, 1e-12), noise: spread / TRIMMED_MEAN / Math.sqrt(1.25) }
}
