import { seededRandom } from '../../core/base/random'
import { continuedPoisson } from '../../core/costs/count-likelihoods'
import { POTENTIALS, Roughness } from '../../core/costs/roughness'
import { orderedSubsets } from '../../core/costs/subsets'
import { poisson } from '../../core/data/phantoms/noise'
import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Device } from '../../core/device/device'
import { uploadViews } from '../../core/device/layout'
import { fitRays, type FitOptions } from '../../core/solvers/fit-rays'
import { TORSO } from './low-dose'
import { ellipsoidScan, problemOf, scanner } from './scans'

export const [BLANK, BACKGROUND, DELTA] = [200, 10, 5e-4]

/** A transmission scan at PET's energy, of 32² voxels over 40 cm, with four neighbours. β is for attenuation in 1/cm. */
export async function transmissionStudy(device: Device, betaInCm: number) {
  const shapes = TORSO.map((shape) => ({ ...shape, value: 0.48 * shape.value }))
  const scan = ellipsoidScan(
    shapes,
    scanner({ type: 'parallel', columns: 40, pixelSize: [12.5, 1] }),
    evenAngles(36, 180),
  )
  const [{ angles, lineIntegrals }] = scan.channels
  const problem = problemOf(device, scan, { size: [32, 32, 1], voxel: [12.5, 12.5, 1], centre: [0, 0, 0] })
  const random = seededRandom(3)
  const lines = await Promise.all(angles.map((_, view) => lineIntegrals(view)))
  const views = lines.map((view) => view.map((line) => poisson(random, BLANK * Math.exp(-line) + BACKGROUND)))
  const pairs = [
    { offset: [1, 0, 0], weight: 1 },
    { offset: [0, 1, 0], weight: 1 },
  ] as const
  const penalty = { roughness: new Roughness(pairs, POTENTIALS.huber), beta: 100 * betaInCm, delta: DELTA }

  async function dataIn(count: number) {
    const subsets = []
    for (const subset of orderedSubsets(problem, angles, count)) {
      const counts = await uploadViews(device, scan.geometry, subset.views, (view) =>
        views[view].map((y) => y - BACKGROUND),
      )
      subsets.push({ ...subset, rays: { counts, blank: device.filled(counts.shape, BLANK), variance: BACKGROUND } })
    }
    return { cost: continuedPoisson, subsets }
  }

  /** From an empty image, with the paper's step. It gives the image and the cost after each iteration. */
  async function solve(optimizer: FitOptions['optimizer'], iterations: number) {
    const options = { optimizer, iterations, penalty, lineSteps: 1, tolerance: 0, unbounded: optimizer !== 'subsets' }
    const steps = []
    for await (const { cost, image } of fitRays(
      problem,
      device.zeros([32, 32, 1]),
      await dataIn(optimizer === 'subsets' ? 5 : 1),
      options,
    ))
      if (cost !== undefined) steps.push({ cost, image: await image!.read() })
    return steps
  }
  const [{ projector }] = orderedSubsets(problem, angles, 1)
  return { solve, plan: projector.plan, counts: views.flatMap((view) => [...view]), beta: penalty.beta }
}
