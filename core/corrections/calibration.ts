import { InputError, UsageError } from '../base/errors'
import { mean, median, quantile, rounded } from '../base/numbers'
import type { AnyVolume } from '../device/voxels'
import { firstVoxel } from '../geometry/grid'
import type { Log } from './correction'
import { someOf, typicalValue } from './typical-value'

/** x, y and a radius, through all slices; or x, y, z and a radius. In mm, in the patient's frame. */
export type Region = readonly number[]

export function checkRegion(key: string, region?: Region): void {
  if (region && !((region.length === 3 || region.length === 4) && region.at(-1)! > 0))
    throw new UsageError(`The setting ${key} must be x,y,radius or x,y,z,radius in mm, not "${region.join(',')}".`)
}

/** Voxels outside the field of view are exactly 0, and say nothing of how air reads. */
function valuesIn({ grid, values }: AnyVolume, region: Region, what: string): number[] {
  const [first, radius] = [firstVoxel(grid), region.at(-1)!]
  const [nx, ny] = grid.size
  const found: number[] = []
  const offset = (axis: number, index: number) =>
    axis < region.length - 1 ? first[axis] + index * grid.voxel[axis] - region[axis] : 0
  for (let line = 0; line * nx < values.length; line++) {
    const left = radius ** 2 - offset(1, line % ny) ** 2 - offset(2, Math.floor(line / ny)) ** 2
    for (let x = 0; x < nx && left >= 0; x++) if (offset(0, x) ** 2 <= left) found.push(values.at(line * nx + x)!)
  }
  if (found.length === 0)
    throw new InputError(`The ${what} region (${region.join(', ')}) holds no voxel of the image. Move or enlarge it.`)
  return found
}

/** The mean, less what is far from the median: a region may catch a wall or the end of a phantom. */
function levelOf(values: readonly number[]): number {
  const middle = median(values)
  const spread = 1.48 * median(values.map((value) => Math.abs(value - middle)))
  return mean(values.filter((value) => Math.abs(value - middle) <= Math.max(4 * spread, 0.05 * Math.abs(middle))))
}

/** Its values, in the order of the voxels, differ by more than the noise between neighbours explains. */
function isUneven(values: readonly number[]): boolean {
  const noise = values.length > 1 ? median(values.slice(1).map((value, at) => Math.abs(value - values[at]))) : 0
  return quantile(values, 0.85) - quantile(values, 0.15) > Math.max(6 * noise, 0.1 * median(values))
}

/**
 * What air and water read in an image in 1/mm. With no region, water is what most of the object is made of, and air is
 * what surrounds it. `expected` is water's value by the file or the spectrum.
 */
export function calibrationOf(
  image: AnyVolume,
  { waterRegion, airRegion, expected }: { waterRegion?: Region; airRegion?: Region; expected?: number },
  log: Log,
): { air: number; water: number } {
  const inWater = waterRegion && valuesIn(image, waterRegion, 'water')
  const water = inWater ? levelOf(inWater) : typicalValue(image.values)
  const faint = someOf(image.values).filter((value) => value !== 0 && value < 0.15 * water)
  const air = airRegion ? levelOf(valuesIn(image, airRegion, 'air')) : faint.length > 100 ? median(faint) : 0
  const [waterText, airText] = [water, air].map((value) => `${rounded(value, 3)}/mm`)
  if (!(water > Math.max(2 * air, 0.03 * typicalValue(image.values)))) {
    throw new InputError(
      `Water reads ${waterText} and air ${airText}, so they cannot set the HU scale. Check that each region lies in its own material.`,
    )
  }
  if (inWater && isUneven(inWater)) log.warn('The water region is not uniform. Check that it lies wholly in water.')
  if (Math.abs(air) > 0.1 * water)
    log.warn(`Air reads ${airText}, which is far from 0. Check the air region, the flat, and for truncation.`)
  if (expected && Math.abs(water / expected - 1) > 0.25)
    log.warn(
      `Water reads ${waterText}, where ${rounded(expected, 3)}/mm was expected. Check the water region and the pixel size.`,
    )
  const source = waterRegion ? 'The water region' : 'The commonest material, taken to be water,'
  log.record('calibrate', {
    summary: `${source} read ${waterText} and air ${airText}. They are now 0 and −1000 HU.`,
    water,
    air,
  })
  return { air, water }
}

/** An image in HU whose object is nothing like a body or a phantom was most likely scaled wrongly. */
export function rangeWarnings({ values }: AnyVolume): string[] {
  const sample = someOf(values)
  const dense = Float32Array.from(sample, (hu) => hu + 1000)
  const typical = Math.round(typicalValue(dense) - 1000)
  const cause =
    quantile(sample, 0.999) < -700 || typical > 3000
      ? `most of the object reads about ${typical} HU`
      : quantile(sample, 0.1) < -1500
        ? 'a tenth of the image reads under −1500 HU'
        : undefined
  return cause
    ? [
        `The HU range is not plausible for a body: ${cause}. Check that water’s attenuation is in 1/mm, and the pixel size in mm.`,
      ]
    : []
}
