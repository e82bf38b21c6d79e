import type { Penalty } from '../../costs/roughness'
import type { Steps } from '../../data/problem'
import { together, type DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { constant, select, total } from '../../device/formula/value'
import { fractionCurvature, fractionSlope, trianglePairs, type CURVATURES, type Stack } from './fraction-likelihood'
import { bestMixture } from './simplex-step'
import type { Triplet } from './triplets'

export interface PwsqsProblem {
  readonly subsets: readonly (readonly Stack[])[]
  readonly library: readonly Triplet[]
  /** One for each material. */
  readonly penalties: readonly Penalty[]
  readonly curvature: keyof typeof CURVATURES
  readonly iterations: number
}

/**
 * Ordered subsets with surrogates that are separable in voxels but not in materials. It minimises, in place,
 * Σ_i (ȳ_i - Y_i ln ȳ_i) + Σ_l β_l R_l(x_l) (11 to 16) over volume fractions x that sum to 1 and lie in a triplet of
 * the library (3, 4). The last fraction is air's. For each subset, and all voxels j at once:
 *
 *     x_j ← argmin over such x of ⟨g_j, x - x_j⟩ + ⟨x - x_j, H_j (x - x_j)⟩ / 2        (47 to 49)
 *
 * Y holds the counts of all spectra, and ȳ their means (5, 6). g_j is the gradient, with the subset standing for all
 * rays. H_j = Σ_i a_ij [A1]_i C_i (37), plus the penalties' curvatures on its diagonal (40); C_i is a ray's matrix from
 * `CURVATURES`. Long and Fessler, "Multi-material decomposition using statistical image reconstruction for spectral
 * CT", Table I.
 */
export async function* osPwsqs(device: Device, fractions: readonly DeviceArray[], problem: PwsqsProblem): Steps<void> {
  const { subsets, library, penalties, iterations } = problem
  const solids = fractions.slice(0, -1)
  const pairs = trianglePairs(solids.length)
  const sizes = { betas: penalties.map(({ beta }) => beta), deltas: penalties.map(({ delta }) => delta) }
  using fixed = problem.curvature === 'fisher' ? fractionCurvature(device, subsets.flat(), solids, 'fisher') : undefined
  using next = together(fractions.map(({ shape }) => device.zeros(shape)))
  let done = 0
  for (let iteration = 0; iteration < iterations; iteration++) {
    using costs = device.sums()
    device.addUp(
      costs,
      (x) => [total(x.fractions.map((image, l) => penalties[l].roughness.value(image, x.deltas[l]).times(x.betas[l])))],
      { fractions, ...sizes },
    )
    for (const stacks of subsets) {
      using gradients = fractionSlope(device, stacks, solids, costs)
      using own = fixed ? undefined : fractionCurvature(device, stacks, solids, 'bound', subsets.length)
      device.updateMany(
        next,
        (x) => {
          const priors = x.fractions.map((image, l) => penalties[l].roughness.surrogate(image, x.deltas[l]))
          const entry = (a: number, b: number) =>
            x.curvatures[pairs.findIndex(([i, j]) => i === Math.min(a, b) && j === Math.max(a, b))] ?? constant(0)
          const gradient = priors.map((prior, l) =>
            prior.gradient.times(x.betas[l]).plus(x.gradients[l]?.times(x.count) ?? 0),
          )
          const curvature = priors.map((prior, a) =>
            priors.map((_, b) => (a === b ? entry(a, a).plus(prior.curvature.times(x.betas[a])) : entry(a, b))),
          )
          const best = bestMixture({ fractions: x.fractions, gradient, curvature }, library)
          return best.map((value, l) => select(x.curvatures[0].above(0), value, x.fractions[l]))
        },
        { fractions, gradients, curvatures: (fixed ?? own)!, count: subsets.length, ...sizes },
      )
      device.updateMany(fractions, (x) => x.next, { next })
      const cost = ++done % subsets.length === 0 ? await costs.total() : undefined
      if (yield { done, total: iterations * subsets.length, cost, image: fractions[0] }) return
    }
  }
}
