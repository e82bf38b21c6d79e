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
 * Ordered subsets with surrogates that are separable in voxels but not in materials: minimises the penalised Poisson
 * cost over volume fractions that lie in a triplet of the library. The last fraction is air's. It works in place.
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
            x.bends[pairs.findIndex(([i, j]) => i === Math.min(a, b) && j === Math.max(a, b))] ?? constant(0)
          const gradient = priors.map((prior, l) =>
            prior.gradient.times(x.betas[l]).plus(x.gradients[l]?.times(x.count) ?? 0),
          )
          const curvature = priors.map((prior, a) =>
            priors.map((_, b) => (a === b ? entry(a, a).plus(prior.curvature.times(x.betas[a])) : entry(a, b))),
          )
          const best = bestMixture({ fractions: x.fractions, gradient, curvature }, library)
          return best.map((value, l) => select(x.bends[0].above(0), value, x.fractions[l]))
        },
        { fractions, gradients, bends: (fixed ?? own)!, count: subsets.length, ...sizes },
      )
      device.updateMany(fractions, (x) => x.next, { next })
      const cost = ++done % subsets.length === 0 ? await costs.total() : undefined
      if (yield { done, total: iterations * subsets.length, cost, image: fractions[0] }) return
    }
  }
}
