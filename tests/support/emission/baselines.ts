// The methods that the papers compare theirs with. Each updates `image` in place.
import { LANGE } from '../../../core/costs/pet/lange-prior'
import { neighbourPairs, Roughness } from '../../../core/costs/roughness'
import { together, type DeviceArray } from '../../../core/device/array'
import { clamp, constant, max, ratioOrZero } from '../../../core/device/formula/value'
import type { AdmmEmOptions } from '../../../core/solvers/pet/admm-em'
import { optimalCurvature, shiftedEmStep } from '../../../core/solvers/pet/projection-admm'
import type { FlatEmission } from './flat-scan'

/** De Pierro's EM with Lange's prior, or plain EM without one. It yields its cost before each iteration. */
export async function* mapEm({ device, cost, data, grid }: FlatEmission, image: DeviceArray, weight = 0, knee = 1) {
  const roughness = new Roughness(neighbourPairs(grid), LANGE)
  for (;;) {
    using projection = cost.project(image)
    yield (await cost.value(projection)) + weight * (await device.sum((x) => roughness.value(x.image, knee), { image }))
    using gradient = cost.gradient(projection)
    using before = device.copy(image)
    device.update(
      image,
      (x) => {
        const prior = roughness.surrogate(x.image, knee)
        const [pull, damping] = [prior.gradient, prior.curvature].map((part) => part.times(weight))
        return shiftedEmStep({ ...x, ratios: x.sensitivity.minus(x.gradient), pull, damping, shift: constant(0) })
      },
      { image: before, gradient, sensitivity: data.sensitivity },
    )
  }
}

/** One step of separable parabolas with the voxels clipped at 0. */
export function clippedSpsStep({ device, cost, data, rowSums }: FlatEmission, image: DeviceArray) {
  using projection = cost.project(image)
  using gradient = cost.gradient(projection)
  using bins = device.map((x) => optimalCurvature(x).times(x.rowSums), { ...cost.bins(projection), rowSums })
  using bend = data.projector.back(bins)
  device.update(image, (x) => max(x.image.minus(ratioOrZero(x.gradient, x.bend)), 0), { image, gradient, bend })
}

/** ADMM whose image update is one projected Landweber step. */
export function admmLandweber({ device }: FlatEmission, image: DeviceArray, options: AdmmEmOptions, step: number) {
  const { data, weights, differences, weight, penalty, iterations } = options
  using duals = together([0, 1].map(() => device.zeros(image.shape)))
  for (let done = 0; done < iterations; done++) {
    using bins = data.projector.forward(image)
    device.update(bins, (x) => x.bins.minus(x.counts).times(x.weights).times(2), { bins, counts: data.counts, weights })
    using slope = data.projector.back(bins)
    const limit = weight / penalty
    device.updateMany(duals, (x) => differences.of(x.image).map((d, k) => clamp(d.plus(x.duals[k]), -limit, limit)), {
      image,
      duals,
    })
    using move = device.map(
      (x) => max(x.slope.plus(differences.transposed(x.duals).times(penalty)).times(-step), x.image.negated()),
      { image, slope, duals },
    )
    device.addScaled(image, 1, move)
    device.updateMany(duals, (x) => differences.of(x.move).map((d, k) => d.plus(x.duals[k])), { move, duals })
  }
}
