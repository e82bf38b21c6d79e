import type { Steps } from '../../core/methods/method'

/** Runs a solver to its end, and keeps the cost of each iteration. */
export async function withCosts<Outcome>(steps: Steps<Outcome>) {
  const costs: number[] = []
  for (;;) {
    const step = await steps.next()
    if (step.done) return { costs, outcome: step.value }
    if (step.value.cost !== undefined) costs.push(step.value.cost)
  }
}

/** The most that a cost rose in one iteration, as a share of it. */
export const worstRise = (costs: readonly number[]) =>
  Math.max(...costs.slice(1).map((cost, at) => cost / costs[at] - 1))
