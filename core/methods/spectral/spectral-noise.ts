import { range } from '../../base/numbers'
import { inObject } from '../../costs/image-statistics'
import { combined } from '../../costs/operators/algebra'
import { blockOfNine } from '../../costs/operators/neighbours'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { abs, exp, max, total } from '../../device/formula/value'

/**
 * Splits images of one object into a quiet image, Σ quiet · images, and what tells materials apart: each image less
 * `main` times the quiet one. `main` is what the main material reads in each, and Σ quiet · main is 1.
 */
export interface NoiseSplit {
  readonly main: readonly number[]
  readonly quiet: readonly number[]
}

/** Standard deviations: the quiet image's, then that of each difference. */
export type SplitNoise = readonly number[]

/** Each pass averages 3 x 3 voxels that lie `step` apart. The second meets differences that are already less noisy. */
const PASSES = [
  { step: 1, left: 1 },
  { step: 2, left: 0.5 },
]

/** Neighbours that differ by this many standard deviations count 1/e. */
const EDGE = 3.5

/** The mean of |a - b| below three times that mean, for two standard Gaussians. */
const TRIMMED_MEAN = 1.07

const splitOf = (device: Device, images: readonly DeviceArray[], split: NoiseSplit) =>
  together(
    device.mapMany(
      (x) => {
        const quiet = combined(x.quiet, x.images)
        return [quiet, ...x.images.map((image, i) => image.minus(quiet.times(x.main[i])))]
      },
      { images, main: split.main, quiet: split.quiet },
    ),
  )

/** Measured inside the object, with edges trimmed away as outliers. */
export async function splitNoise(
  device: Device,
  images: readonly DeviceArray[],
  split: NoiseSplit,
): Promise<SplitNoise> {
  using parts = splitOf(device, images, split)
  const [squares, sum] = await device.reduce('sum', (x) => [max(x.quiet, 0).squared(), max(x.quiet, 0)], {
    quiet: parts[0],
  })
  const level = squares / sum || 1
  let spreads = parts.map(() => 1e30)
  for (let pass = 0; pass < 6; pass++) {
    const sums = await device.reduce(
      'sum',
      (x) =>
        x.parts.flatMap((part, i) => {
          const change = abs(part.minus(part.neighbour([2, 1, 0])))
          const counted = inObject(x.parts[0], x.level).times(change.atMost(x.spreads[i].times(3)))
          return [counted.times(change), counted]
        }),
      { parts: [...parts], level, spreads },
    )
    spreads = spreads.map((_, i) => sums[2 * i] / sums[2 * i + 1] || 0)
  }
  return spreads.map((spread) => spread / TRIMMED_MEAN)
}

/**
 * Noise in material maps is anticorrelated: most of it cancels in one mixture of them. That mixture is kept as it is,
 * and guides an edge-preserving filter of the rest, within each slice. The images are overwritten.
 */
export function reduceSpectralNoise(
  device: Device,
  images: readonly DeviceArray[],
  split: NoiseSplit,
  noise: SplitNoise,
  strength: number,
): void {
  if (strength === 0 || !(noise[0] > 0)) return
  using parts = splitOf(device, images, split)
  const [quiet, ...differences] = parts
  using spare = together(differences.map(({ shape }) => device.zeros(shape)))
  let from = differences
  let to = [...spare]
  for (const { step, left } of PASSES) {
    const scales = noise.map((sd, i) =>
      sd > 0 ? 1 / (EDGE * strength * sd * (i ? left * Math.sqrt(from.length) : 1)) : 0,
    )
    device.updateMany(
      to,
      (x) => {
        const gaps = [x.quiet, ...x.from].map((part, i) =>
          blockOfNine(part, step).map((other) => part.minus(other).times(x.scales[i]).squared()),
        )
        const weights = range(9).map((k) => exp(total(gaps.map((gap) => gap[k])).negated()))
        return x.from.map((part) => combined(weights, blockOfNine(part, step)).over(total(weights)))
      },
      { quiet, from, scales },
    )
    const filtered = to
    to = from
    from = filtered
  }
  device.updateMany(images, (x) => x.from.map((part, i) => part.plus(x.quiet.times(x.main[i]))), {
    quiet,
    from,
    main: split.main,
  })
}

/** Calms images that are whole on the device, by the noise that they show. */
export async function calmByOwnNoise(
  device: Device,
  images: readonly DeviceArray[],
  split: NoiseSplit,
  strength: number,
) {
  reduceSpectralNoise(device, images, split, await splitNoise(device, images, split), strength)
}
