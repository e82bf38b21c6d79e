import { mean, sum } from '../../base/numbers'
import { applied, gram, innerProduct, inverse } from '../../base/numerics/matrix'
import type { Basis } from '../../costs/basis'
import { balancedPenalty, typicalWeight } from '../../costs/default-penalty'
import type { Penalty } from '../../costs/roughness'
import { backProjectAll } from '../../costs/subsets'
import type { Problem } from '../../data/problem'
import type { Beam } from '../../physics/beam'
import type { Stack } from './fraction-likelihood'
import { typicalRay } from './mixtures'
import type { StartImages } from './start-images'
import type { Triplet } from './triplets'

/** The paper's δ for contrast. Fat and blood are far noisier, but a δ of their noise would blur their edges. */
const LARGEST_DELTA = 0.005

/** Each fraction is penalised by how well the data know it, within the triplets that hold it. */
export async function fractionPenalties(
  problem: Problem,
  beams: Beam[],
  basis: Basis,
  library: Triplet[],
  stacks: Stack[],
  start: StartImages,
  strength: number,
) {
  using backWeights = backProjectAll(
    problem,
    stacks.flatMap(({ channels }) => channels),
    ({ counts }) => problem.device.copy(counts),
  )
  const typical = await typicalWeight(problem, start.quiet, start.level, backWeights)
  const { readings, counts } = await typicalRay(problem.scan, beams, basis)
  const varianceIn = (triplet: Triplet, l: number) => {
    const [a, b, c] = triplet
    const sides = readings.map((row, k) =>
      [row[a] - row[c], row[b] - row[c]].map((mu) => mu * Math.sqrt(counts[k] / sum(counts))),
    )
    const share = l === c ? [1, 1] : [+(l === a), +(l === b)]
    return innerProduct(applied(inverse(gram(sides)), share), share)
  }
  return basis.map((_, l): Penalty => {
    const variances = library.filter((triplet) => triplet.includes(l)).map((triplet) => varianceIn(triplet, l))
    const variance = Math.exp(mean(variances.map(Math.log)))
    const [noise, level] = [start.noise, start.level].map((value) => value * Math.sqrt(variance))
    const penalty = balancedPenalty(problem, typical / variance, { potential: 'hyperbola', strength, noise, level })
    const delta = Math.min(penalty.delta, LARGEST_DELTA)
    return { ...penalty, delta, beta: (penalty.beta * penalty.delta) / delta }
  })
}
