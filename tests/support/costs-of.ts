import type { Progress, Steps } from '../../core/data/problem'

/** Runs a solver to its end, and keeps the cost of each iteration. `look` sees each step. */
export async function withCosts<Outcome>(steps: Steps<Outcome>, look?: (step: Progress) => unknown) {
  const costs: number[] = []
  for (;;) {
    const step = await steps.next()
    if (step.done) return { costs, outcome: step.value }
    if (step.value.cost !== undefined) costs.push(step.value.cost)
    await look?.(step.value)
  }
}

/** The most that a cost rose in one iteration, as a share of it. */
export function worstRise(costs: readonly number[]) {
  if (costs.length < 2) throw new Error(`${costs.length} costs cannot show a rise`)
  return Math.max(...costs.slice(1).map((cost, at) => cost / costs[at] - 1))
}
