import type { Steps } from './problem'

/** Runs `steps` as the part of a longer job from share `from` to share `to`. */
export async function* during<Outcome>(
  from: number,
  to: number,
  steps: Steps<Outcome>,
  { keepCost = true, keepImage = true } = {},
): Steps<Outcome> {
  for (let stop; ;) {
    const step = await steps.next(stop)
    if (step.done) return step.value
    const { done, total, cost } = step.value
    const image = keepImage ? step.value.image : undefined
    stop = yield { done: from + ((to - from) * done) / total, total: 1, cost: keepCost ? cost : undefined, image }
  }
}

/** For work whose arrays are not the problem's image, so that none is shown as it. */
export const unwatched = <Outcome>(steps: Steps<Outcome>, { keepCost = false } = {}): Steps<Outcome> =>
  during(0, 1, steps, { keepCost, keepImage: false })

/** Runs a job to its end without watching it. */
export async function finished<Outcome>(steps: AsyncGenerator<unknown, Outcome>): Promise<Outcome> {
  for (;;) {
    const step = await steps.next()
    if (step.done) return step.value
  }
}
