import { clamp, range, sum } from '../../base/numbers'
import { dealtBlocks } from '../../data/pet/event-stream'
import type { Sinogram } from '../../data/pet/sinogram'
import { isSameTime, partOf, storedSpans, holdsSpan, type Span } from '../../data/pet/time-spans'
import type { Scanner } from '../../geometry/pet/scanner'

/** The count rate of list mode is followed in at least this many steps. */
const RATE_STEPS = 32

/** Counts in any part of a scan. */
export type Counter = (span: Span) => number

export function remembered(count: Counter): Counter {
  const known = new Map<string, number>()
  return (span) => {
    const key = `${span.start} ${span.end}`
    if (!known.has(key)) known.set(key, count(span))
    return known.get(key)!
  }
}

export const totalOf = (values: Float32Array): number =>
  values.reduce((total, value) => (Number.isFinite(value) ? total + value : total), 0)

export const promptCounter = (prompts: Sinogram, scanner: Scanner): Counter =>
  remembered((span) => {
    const { events, read } = partOf(prompts, span)
    if (!events) return totalOf(read(scanner))
    let count = 0
    for (const block of dealtBlocks(events, scanner)) count += block.count
    return count
  })

/** `whole` in steps that no frame's edge cuts. */
function stepsOf(prompts: Sinogram, whole: Span, frames: readonly Span[]): Span[] {
  if (!prompts.within) return storedSpans(prompts).filter((step) => holdsSpan(whole, step))
  const even = range(RATE_STEPS + 1).map((step) => whole.start + ((whole.end - whole.start) * step) / RATE_STEPS)
  const cuts = [...even, ...frames.flatMap(({ start, end }) => [start, end])]
    .map((cut) => clamp(cut, whole.start, whole.end))
    .sort((a, b) => a - b)
    .filter((cut, at, all) => at === 0 || !isSameTime(cut, all[at - 1]))
  return cuts.slice(1).map((end, at) => ({ start: cuts[at], end }))
}

/**
 * Divides `total` randoms over `whole` where no delayeds tell how. Randoms go as the square of the activity, so at a rate
 * s of other counts the prompts' rate is s + k s². The k that gives the total is found by bisection.
 */
export function modelledRandoms(
  prompts: Sinogram,
  promptsIn: Counter,
  total: number,
  whole: Span,
  frames: readonly Span[],
): Counter {
  const steps = stepsOf(prompts, whole, frames)
  const randomsAt = (k: number, step: Span) =>
    promptsIn(step) * (1 - 2 / (1 + Math.sqrt(1 + (4 * k * promptsIn(step)) / (step.end - step.start))))
  let [low, high] = [-60, 60]
  for (let pass = 0; pass < 50; pass++) {
    const middle = (low + high) / 2
    if (sum(steps.map((step) => randomsAt(2 ** middle, step))) < total) low = middle
    else high = middle
  }
  return (span) => sum(steps.filter((step) => holdsSpan(span, step)).map((step) => randomsAt(2 ** low, step)))
}
