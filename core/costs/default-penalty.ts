import { clamp } from '../base/numbers'
import type { Problem } from '../data/problem'
import type { DeviceArray } from '../device/array'
import { log } from '../device/formula/value'
import { pixelAtAxis } from '../geometry/geometry'
import { inObject, type ImageStatistics } from './image-statistics'
import { neighbourPairs, POTENTIALS, Roughness, type Penalty } from './roughness'

/** Even exact data miss the voxel model by about this share of the object's value. */
export const MIN_NOISE = 0.003

export interface PenaltyChoice extends ImageStatistics {
  readonly potential: keyof typeof POTENTIALS
  /** 1 is the default; it scales β. */
  readonly strength: number
}

/** The geometric mean, over the object, of the back projection of the rays' weights. */
export async function typicalWeight(
  { device }: Problem,
  image: DeviceArray,
  level: number,
  backWeights: DeviceArray,
): Promise<number> {
  const [logs, count] = await device.reduce(
    'sum',
    (x) => {
      const counted = inObject(x.image, x.level).times(x.backWeights.above(0))
      return [counted.times(log(x.backWeights)), counted]
    },
    { image, level, backWeights },
  )
  return count > 0 ? Math.exp(logs / count) : 0
}

/** The finest detail that the scan and the grid both hold, in mm. */
export const sampleSize = ({ scan, grid }: Problem): number =>
  Math.max(Math.min(grid.voxel[0], grid.voxel[1]), pixelAtAxis(scan.geometry)[0])

/**
 * The data term's curvature at spatial frequency f is c / (π f), where c is the typical weight; the penalty's is
 * β (2π f d)² for voxels of size d. So β follows from the frequency at which the two should balance, whatever the
 * units, dose and number of views. The constants were chosen on simulated rods at 10⁴ to 10⁶ photons, to cut noise to
 * about a fifth while a 4 mm rod of 100 HU keeps nine tenths of its contrast.
 */
export function balancedPenalty(problem: Problem, weight: number, choice: PenaltyChoice): Penalty {
  const { grid } = problem
  const { potential, level, strength } = choice
  const noise = Math.max(choice.noise, MIN_NOISE * level)
  const voxel = Math.min(grid.voxel[0], grid.voxel[1])
  const sample = sampleSize(problem)
  // An edge-preserving penalty can smooth hard, because δ follows the noise. A quadratic one must trade sharpness.
  const cyclesPerSample = potential === 'quadratic' ? clamp(0.3 * Math.cbrt((0.01 * level) / noise), 0.08, 0.45) : 0.125
  const frequency = cyclesPerSample / sample
  const beta = (strength * weight) / (Math.PI * frequency * (2 * Math.PI * frequency * voxel) ** 2)
  return {
    roughness: new Roughness(neighbourPairs(grid), POTENTIALS[potential]),
    beta,
    delta: (0.3 * noise * voxel) / sample,
  }
}

export async function defaultPenalty(
  problem: Problem,
  image: DeviceArray,
  backWeights: DeviceArray,
  choice: PenaltyChoice,
): Promise<Penalty> {
  return balancedPenalty(problem, await typicalWeight(problem, image, choice.level, backWeights), choice)
}

/** The slope that the default edge-preserving penalty has at an edge, which is all that total variation has. */
export async function slopeAtEdges(
  problem: Problem,
  { image, level, noise }: ImageStatistics & { image: DeviceArray },
  backWeights: DeviceArray,
): Promise<number> {
  const choice = { potential: 'huber', strength: 1, level, noise } as const
  const { beta, delta } = await defaultPenalty(problem, image, backWeights, choice)
  return beta * delta
}
