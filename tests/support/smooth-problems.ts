import { shiftedPoisson } from '../../core/costs/count-likelihoods'
import { defaultPenalty } from '../../core/costs/default-penalty'
import { weightedSquares } from '../../core/costs/ray-cost'
import { orderedSubsets } from '../../core/costs/subsets'
import { weightedSubsets } from '../../core/costs/weighted-data'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { finished } from '../../core/data/progress'
import type { Device } from '../../core/device/device'
import { fieldRadius } from '../../core/geometry/field-of-view'
import { prepareCountFit } from '../../core/methods/ct/count-fit'
import { startImage } from '../../core/solvers/start-image'
import { lowDoseScan, TORSO } from './low-dose'
import { problemOf, scanner } from './scans'

// The costs of the methods at their default settings, for racing optimisers.

async function torso(device: Device, views: number, photons: number, slices: number) {
  const edge = slices === 1 ? 160 : 96
  const [pitch, voxel] = [512 / edge, 400 / edge]
  const geometry = scanner({
    type: slices === 1 ? 'fan' : 'cone',
    detector: 'arc',
    columns: 1.5 * edge,
    rows: slices,
    pixelSize: [pitch, 1.8 * voxel],
  })
  const { scan } = await lowDoseScan(TORSO, geometry, evenAngles(views), { photons, sigma: 20 })
  const grid = { size: [edge, edge, slices], voxel: [voxel, voxel, voxel], centre: [0, 0, 0] } as const
  return { ...problemOf(device, scan, grid), radius: fieldRadius(geometry, scan.channels[0].angles) }
}

const leastSquares =
  (views: number, slices: number, potential: 'huber' | 'quadratic' = 'huber') =>
  async (device: Device) => {
    const problem = await torso(device, views, 1e5, slices)
    const [channel] = problem.scan.channels
    const { image, level, noise } = await finished(startImage(problem, channel))
    const dataIn = async (count: number) => {
      const weighted = await weightedSubsets(problem, channel, orderedSubsets(problem, channel.angles, count))
      return {
        cost: weightedSquares,
        subsets: weighted.map(({ data, weights, ...subset }) => ({ ...subset, rays: { data, weights } })),
      }
    }
    const [{ projector, rays }] = (await dataIn(1)).subsets
    const penalty = await defaultPenalty(problem, image, projector.back(rays.weights), {
      potential,
      strength: 1,
      level,
      noise,
    })
    return { problem, start: image, dataIn, penalty, unbounded: false }
  }

const counts = (views: number, slices: number) => async (device: Device) => {
  const problem = await torso(device, views, 1e4, slices)
  const prepared = (count: number) =>
    finished(prepareCountFit(problem, { background: 0, trust: 3, noise: undefined }, { cost: shiftedPoisson }, count))
  const { image, penaltyOf } = await prepared(1)
  const dataIn = async (count: number) => (await prepared(count)).data
  return { problem, start: image, dataIn, penalty: penaltyOf('huber', 1), unbounded: false }
}

export const SMOOTH_PROBLEMS = {
  'pwls, 160² from 360 views': leastSquares(360, 1),
  'pwls, 160² from 48 views': leastSquares(48, 1),
  'pwls, 96² x 8 from 180 cone-beam views': leastSquares(180, 8),
  'shifted-poisson, 160² from 360 starved views': counts(360, 1),
}
