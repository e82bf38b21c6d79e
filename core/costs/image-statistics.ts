import { clamp } from '../base/numbers'
import type { Problem } from '../data/problem'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Field } from '../device/formula/inputs'
import { abs, max, total, type Value } from '../device/formula/value'
import { pixelAtAxis } from '../geometry/geometry'
import { blockOfNine } from './operators/neighbours'

export interface ImageStatistics {
  /** The object's mean value. */
  readonly level: number
  /** The standard deviation of noise and fine streaks in the object. */
  readonly noise: number
}

/** The mean of |g| below three times that mean, for a standard Gaussian g. */
const TRIMMED_MEAN = 0.755

/** The share of an ideal detector's FBP noise that `blur` leaves. */
const BLURRED_SHARE = 0.35

const ratio = ([sum, count]: number[]) => (count > 0 ? sum / count : 0)

/** Four neighbours, far enough away that their noise is not this voxel's. */
function surroundings(image: Field, reach: number): Value {
  return total([reach, -reach].flatMap((step) => [image.neighbour([step, 0, 0]), image.neighbour([0, step, 0])])).over(
    4,
  )
}

/** 1 inside the object, else 0. */
export const inObject = (image: Field, level: Value): Value => surroundings(image, 1).above(level.over(3))

const blur = (image: Field, step: number): Value => total(blockOfNine(image, step)).over(9)

async function noiseIn(
  device: Device,
  image: DeviceArray,
  where: { level: number; reach: number; withAir?: boolean },
): Promise<number> {
  const { level, reach, withAir } = where
  let spread = Math.abs(level)
  for (let pass = 0; pass < 6; pass++) {
    const sums = await device.reduce(
      'sum',
      (x) => {
        const detail = abs(x.image.minus(surroundings(x.image, reach)))
        const counted = (withAir ? abs(x.image).above(0) : inObject(x.image, x.level)).times(
          detail.atMost(x.spread.times(3)),
        )
        return [counted.times(detail), counted]
      },
      { image, level, spread },
    )
    spread = ratio(sums)
  }
  return spread / TRIMMED_MEAN / Math.sqrt(1.25)
}

/** Measured on a sharp, unregularised image. Edges are trimmed away as outliers. */
export async function imageStatistics({ device, scan, grid }: Problem, image: DeviceArray): Promise<ImageStatistics> {
  let level = (await device.sum((x) => max(x.image, 0), { image })) / image.length
  for (let pass = 0; pass < 3; pass++) {
    level = ratio(
      await device.reduce('sum', (x) => [inObject(x.image, x.level).times(x.image), inObject(x.image, x.level)], {
        image,
        level,
      }),
    )
  }

  const sample = Math.max(pixelAtAxis(scan.geometry)[0] / grid.voxel[0], 1)
  const [near, far] = [1, 2].map((samples) => Math.ceil(samples * sample - 0.25))
  const fine = await noiseIn(device, image, { level, reach: far })
  // A real detector blurs its noise into coarse grain, which takes as much smoothing as stronger fine noise.
  using blurred = device.map((x) => blur(x.image, near), { image })
  const coarse = (await noiseIn(device, blurred, { level, reach: 2 * far })) / BLURRED_SHARE
  // An object of thin walls has no flat part, so its edges pass for noise. The air around it sets a limit.
  const limit = 3 * (await noiseIn(device, image, { level, reach: far, withAir: true }))
  return { level: Math.max(level, 1e-12), noise: Math.min(clamp(coarse, fine, 2 * fine), limit) }
}
