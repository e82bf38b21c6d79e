import { range, sum } from '../../base/numbers'
import { applied, gram, identity, inverse, transposed, type Matrix } from '../../base/numerics/matrix'
import { combined } from '../../costs/operators/algebra'
import type { Penalty } from '../../costs/roughness'
import type { Images } from '../../costs/smooth'
import { together } from '../../device/array'
import type { Device, Projector } from '../../device/device'
import { total } from '../../device/formula/value'
import { powerIteration } from '../../solvers/power-iteration'
import { makeNonnegative } from './nonnegative'

/** ½ Σ over bins of weights · (A W Cᵀ - data)². */
export interface LinearData {
  readonly projector: Projector
  /** C: a row for each bin. */
  readonly readings: Matrix
  readonly data: Images
  readonly weights: Images
}

/** A material's Tikhonov term, and the slope of its ℓ1 term, which is linear where amounts are not negative. */
export interface MaterialPenalty {
  readonly smoothing?: Penalty
  readonly sparsity: number
}

export const PRECONDITIONERS = ['kronecker', 'barber', 'none'] as const

/** v of the best rank-1 fit u vᵀ to the weights, scaled to a sum of 1. */
export async function binShares(device: Device, weights: Images): Promise<number[]> {
  const sums = await device.reduce('sum', (x) => x.weights.flatMap((a) => x.weights.map((b) => a.times(b))), {
    weights,
  })
  const products = weights.map((_, k) => sums.slice(k * weights.length, (k + 1) * weights.length))
  return range(50).reduce(
    (shares) => applied(products, shares).map((share, _, all) => share / sum(all)),
    weights.map(() => 1),
  )
}

/**
 * A matrix G whose Gram matrix is the metric in which steps are taken. The paper changes variables by M = G⁻¹; steps
 * and projections in this metric are the same thing, and leave the images as they are.
 */
export function metricRoot(
  kind: (typeof PRECONDITIONERS)[number],
  readings: Matrix,
  shares: readonly number[],
): Matrix {
  if (kind === 'none') return identity(readings[0].length)
  return kind === 'barber' ? readings : readings.map((row, k) => row.map((mu) => mu * Math.sqrt(shares[k])))
}

/** The data term's gradient, a new array for each material, and its value. Without `data` it is the Hessian's product. */
function dataGradient(
  device: Device,
  { projector, readings, weights, data }: Omit<LinearData, 'data'> & { data?: Images },
  images: Images,
) {
  using paths = together(images.map((image) => projector.forward(image)))
  using rays = together(
    device.mapMany(
      (x) => {
        const misses = x.readings.map((row, k) => combined(row, x.paths).minus(x.data?.[k] ?? 0))
        const pulls = misses.map((miss, k) => miss.times(x.weights[k]))
        return [combined(misses, pulls).over(2), ...x.columns.map((column) => combined(column, pulls))]
      },
      { paths, readings, columns: transposed(readings), weights, data },
    ),
  )
  return {
    cost: device.sum((x) => x.costs, { costs: rays[0] }),
    gradients: together(rays.slice(1).map((ray) => projector.back(ray))),
  }
}

/** From a flat start, which is close to the top eigenvector of any projector; so few passes are needed. */
const POWER_PASSES = 8
const MARGIN = 1.05

/**
 * The step that `fista` accelerates, to minimise Σ_ik Y_ik ([A W Cᵀ]_ik - B_ik)² / 2 + Σ_m R_m(w_m) over W >= 0 (2.20,
 * 3.11). For the amounts w of each voxel, with gradient g:
 *
 *     w ← argmin over v >= 0 of ‖G (v - w + (GᵀG)⁻¹ g / K)‖        (4.4 to 4.6)
 *
 * W has a column w_m for each material, with the penalty R_m. Y and B are the counts and line integrals of ray i in bin
 * k, and C the attenuations. G is `root`: the paper's has GᵀG = Cᵀ diag(binShares) C (3.6, 3.8). K bounds the curvature
 * in that metric, by power iteration (4.3). Hu, Andersen and Nagy, "Spectral computed tomography with linearization and
 * preconditioning", Algorithms 4.1 and 4.2.
 */
export async function projectedStep(
  device: Device,
  linear: LinearData,
  penalties: readonly MaterialPenalty[],
  root: Matrix,
) {
  const toStep = inverse(gram(root))
  using trial = together(
    penalties.map((_, m) => device.filled(linear.projector.volumeShape, Math.sqrt(toStep[m][m]) / (m + 1))),
  )
  const curve = async (vector: Images) => {
    const { cost, gradients } = dataGradient(device, { ...linear, data: undefined }, vector)
    using pulls = gradients
    device.updateMany(vector, (x) => x.toStep.map((row) => combined(row, x.pulls)), { toStep, pulls })
    await cost
  }
  const stiffness = sum(
    penalties.map(({ smoothing }, m) => (smoothing ? smoothing.beta * smoothing.roughness.stiffest * toStep[m][m] : 0)),
  )
  const length = 1 / (MARGIN * (await powerIteration(device, trial, curve, POWER_PASSES)) + stiffness)
  const betas = penalties.map(({ smoothing }) => smoothing?.beta ?? 0)
  const slopes = penalties.map(({ sparsity }) => sparsity)

  return async (images: Images): Promise<number> => {
    const { cost, gradients } = dataGradient(device, linear, images)
    using pulls = gradients
    const prior = device.sum(
      (x) =>
        total(
          x.images.map((image, m) =>
            image.times(x.slopes[m]).plus(penalties[m].smoothing?.roughness.value(image, 1).times(x.betas[m]) ?? 0),
          ),
        ),
      { images, betas, slopes },
    )
    device.updateMany(
      pulls,
      (x) =>
        x.pulls.map((pull, m) =>
          pull
            .plus(x.slopes[m])
            .plus(penalties[m].smoothing?.roughness.surrogate(x.images[m], 1).gradient.times(x.betas[m]) ?? 0),
        ),
      { pulls, images, betas, slopes },
    )
    device.updateMany(
      images,
      (x) => x.images.map((image, m) => image.minus(combined(x.toStep[m], x.pulls).times(x.length))),
      { images, pulls, toStep, length },
    )
    makeNonnegative(device, images, root)
    return sum(await Promise.all([cost, prior]))
  }
}
