import { extremes, range, sum } from '../numbers'
import { innerProduct } from './matrix'

/** Points with positive weights: a sum over them stands for an integral. */
export interface Rule {
  readonly nodes: readonly number[]
  readonly weights: readonly number[]
}

/** The three-term recurrence of a rule's orthonormal polynomials, by Lanczos' process. */
function recurrence({ nodes, weights }: Rule, count: number): { diagonal: number[]; beside: number[] } {
  const total = sum(weights)
  const basis = [weights.map((weight) => Math.sqrt(weight / total))]
  const [diagonal, beside]: number[][] = [[], [0]]
  for (let k = 0; k < count; k++) {
    const next = basis[k].map((value, i) => value * nodes[i])
    diagonal.push(innerProduct(next, basis[k]))
    for (const earlier of basis) {
      const overlap = innerProduct(next, earlier)
      for (let i = 0; i < next.length; i++) next[i] -= overlap * earlier[i]
    }
    const length = Math.sqrt(innerProduct(next, next))
    if (length < 1e-7) break
    beside.push(length)
    basis.push(next.map((value) => value / length))
  }
  return { diagonal, beside }
}

/** The rule of at most `count` nodes that sums polynomials below degree 2 * count as `full` does. */
export function gaussRule(full: Rule, count: number): Rule {
  if (count >= full.nodes.length) return full
  const { diagonal, beside } = recurrence(full, count)

  // The nodes are the eigenvalues of the recurrence's matrix, and Sturm's sequence counts those below x.
  function nodesBelow(x: number): number {
    let [below, pivot] = [0, 1]
    for (let k = 0; k < diagonal.length; k++) {
      pivot = diagonal[k] - x - beside[k] ** 2 / pivot || 1e-300
      if (pivot < 0) below++
    }
    return below
  }
  const nodes = range(diagonal.length).map((index) => {
    let [low, high] = extremes(full.nodes)
    for (let step = 0; step < 52; step++) {
      const middle = (low + high) / 2
      if (nodesBelow(middle) > index) high = middle
      else low = middle
    }
    return high
  })
  const total = sum(full.weights)
  const weights = nodes.map((x) => {
    const values = [0, 1]
    for (let k = 0; k < diagonal.length - 1; k++) {
      values.push(((x - diagonal[k]) * values[k + 1] - beside[k] * values[k]) / beside[k + 1])
    }
    return total / sum(values.map((value) => value ** 2))
  })
  return { nodes, weights }
}
