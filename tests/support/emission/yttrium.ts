import { mean, range, sum } from '../../../core/base/numbers'
import { finished } from '../../../core/data/progress'
import type { Device } from '../../../core/device/device'
import { projectionNonneg } from '../../../core/methods/pet/projection-nonneg'
import { warmStart } from '../../../core/methods/pet/warm-start'
import { clippedSpsStep, mapEm } from './baselines'
import { flatEmission, type FlatEmission } from './flat-scan'
import { ellipse, ellipses } from './pictures'

const [LIVER, HOT, COLD] = [
  [-0.15, 0, 0.36, 0.28],
  [-0.3, 0, 0.085, 0.085],
  [0, 0, 0.085, 0.085],
] as const

/** An ellipse with a margin of `by`. */
const grown = ([x, y, a, b]: readonly number[], by: number) => ellipse(x, y, a + by, b + by)

const REGIONS = {
  liver: (x: number, y: number) => grown(LIVER, -0.04)(x, y) && !grown(HOT, 0.04)(x, y) && !grown(COLD, 0.04)(x, y),
  hot: grown(HOT, -0.03),
  cold: grown(COLD, -0.03),
}

async function baseline(scan: FlatEmission, name: 'em' | 'sps', iterations: number) {
  const { image } = await finished(warmStart(scan.problem, 24))
  const em = mapEm(scan, image)
  for (let done = 0; done <= iterations; done++) {
    if (name === 'em') await em.next()
    else if (done > 0) clippedSpsStep(scan, image)
  }
  return await image.read()
}

/**
 * Lim and others' patient B: 95% randoms, on voxels twice as wide as theirs with as many counts for each millilitre. The
 * liver fills half of the slices. Each slice that holds it is a realisation of the noise, and measures are in per cent.
 */
export async function yttriumStudy(device: Device, slices: number) {
  const picture = ellipses([1, ...LIVER], [4, ...HOT], [-1, ...COLD])
  const holdsLiver = (z: number) => z < 0
  const scan = await flatEmission(device, {
    activity: (x, y, z) => (holdsLiver(z) ? picture(x, y, z) : 0),
    attenuation: ellipses([0.0096, 0, 0, 0.7, 0.5]),
    edge: 64,
    voxel: 8,
    views: 84,
    slices,
    trues: 1938 * slices,
    randoms: 33_850 * slices,
  })
  const inLiver = scan.sampled((x, y) => Number(REGIONS.liver(x, y)))
  const level = scan.truth[inLiver.indexOf(1)]

  return async (name: 'em' | 'sps' | 'admm-em' | 'admm-sps', iterations: number, settings = {}) => {
    const image =
      name === 'em' || name === 'sps'
        ? await baseline(scan, name, iterations)
        : (await scan.run(projectionNonneg, { variant: name.slice(5), iterations, ...settings })).image
    const [liver, hot, cold] = Object.values(REGIONS).map((region) =>
      scan.meanIn(image, (x, y, z) => holdsLiver(z) && region(x, y)),
    )
    const variances = range(64 * 64)
      .filter((column) => inLiver[column * slices])
      .map((column) => image.subarray(column * slices, (column + 0.5) * slices))
      .map((draws) => sum(draws.map((value) => (value - mean(draws)) ** 2)) / (draws.length - 1))
    return {
      liver: 100 * liver,
      hot: 25 * (hot - 1),
      cold: 100 * (1 - cold),
      total: 100 * (sum(image) / sum(scan.truth) - 1),
      noise: (100 * Math.sqrt(mean(variances))) / level,
    }
  }
}
