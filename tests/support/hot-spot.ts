import { range } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { poissonDeviance } from '../../core/costs/poisson-deviance'
import { TotalVariationProx } from '../../core/costs/total-variation-prox'
import { poisson } from '../../core/data/phantoms/noise'
import { evenAngles } from '../../core/data/phantoms/simulate'
import { ratioOrZero, select } from '../../core/device/formula/value'
import { posesOf } from '../../core/geometry/geometry'
import { planProjection } from '../../core/geometry/projection-plan'
import { pnpg } from '../../core/solvers/pnpg'
import { withCosts } from './costs-of'
import { scanner } from './scans'

export const WEIGHT = 3

/** Emission counts of an ellipse with a hot spot, and their Poisson cost on the device. `gain` scales the projector. */
export async function emission(device, edge, background, gain = 1) {
  const grid = { size: [edge, edge, 1], voxel: [1, 1, 1], centre: [0, 0, 0] } as const
  const geometry = scanner({ type: 'parallel', columns: edge, pixelSize: [1, 1] })
  const projector = device.projector(planProjection(geometry, posesOf(geometry, evenAngles(edge, 180)), grid))
  const places = range(edge * edge).map((at) =>
    [at % edge, Math.floor(at / edge)].map((index) => (2 * index + 1) / edge - 1),
  )
  const truth = Float32Array.from(places, ([x, y]) =>
    Math.hypot(x - 0.2, y) < 0.25 ? 40 : Math.hypot(x / 0.8, y / 0.6) < 1 ? 10 : 0,
  )
  const random = seededRandom(1)
  const counts = (await projector.forward(device.zeros(projector.volumeShape).write(truth)).read()).map((mean) =>
    poisson(random, gain * mean + background),
  )
  const data = { counts: device.zeros(projector.projectionShape).write(counts), background, gain }
  const meanOf = (x) => x.projection.times(x.gain).plus(x.background)
  const cost = {
    project: (image) => projector.forward(image),
    async value(projection) {
      const [value, impossible] = await device.reduce(
        'sum',
        (x) => [poissonDeviance(x.counts, meanOf(x)), select(meanOf(x).above(0), 0, x.counts)],
        { ...data, projection },
      )
      return impossible > 0 ? Infinity : value
    },
    gradient(projection) {
      using rays = device.map((x) => ratioOrZero(x.counts, meanOf(x)).negated().plus(1).times(x.gain), {
        ...data,
        projection,
      })
      return projector.back(rays)
    },
  }
  async function solve(start, options) {
    using prox = new TotalVariationProx(device, grid, { weight: WEIGHT, maxSteps: 100 })
    const steps = pnpg(device, device.filled(projector.volumeShape, start), { cost, prox, ...options })
    const { costs, outcome } = await withCosts(steps)
    return { costs, image: await outcome.read() }
  }
  return { projector, counts, solve, cost, grid }
}
