import { InputError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import type { Sinogram } from './sinogram'

/** In seconds from the start of the prompts. */
export interface Span {
  readonly start: number
  readonly end: number
}

/** Headers round their times, so two that are this close are the same. */
const SAME_SECONDS = 0.05

export const isSameTime = (a: number, b: number): boolean => Math.abs(a - b) < SAME_SECONDS

export const spanText = ({ start, end }: Span): string => `${rounded(start, 6)} to ${rounded(end, 6)} s`

/** Whether a part of it can be chosen by time. */
export const hasClock = (prompts?: Sinogram): boolean => Boolean(prompts?.within ?? prompts?.frames)

/** Of each frame that a file holds, or of all of it. They count from `zero`, on the header's clock. */
export function storedSpans(sinogram: Sinogram, zero = sinogram.acquisition.frameStart ?? 0): Span[] {
  return (sinogram.frames ?? [sinogram]).map(({ acquisition: { frameStart = 0, duration } }, index) => {
    if (duration) return { start: frameStart - zero, end: frameStart - zero + duration }
    throw new InputError(
      `${sinogram.name} does not say how long its frame ${index + 1} is. Add "image duration (sec)[${index + 1}]" to it.`,
    )
  })
}

function added(parts: readonly Sinogram[], read: (part: Sinogram) => Float32Array): Float32Array {
  const total = read(parts[0])
  for (const part of parts.slice(1)) {
    const values = read(part)
    for (let at = 0; at < total.length; at++) total[at] += values[at]
  }
  return total
}

/** The part of list mode that lies in a span, or the sum of the stored frames that fill it. `stored` are their spans. */
export function partOf(sinogram: Sinogram, span: Span, stored = storedSpans(sinogram)): Sinogram {
  if (sinogram.within) return sinogram.within(span.start, span.end)
  const first = stored.findIndex(({ start }) => isSameTime(start, span.start))
  const last = stored.findIndex(({ end }) => isSameTime(end, span.end))
  const unbroken = stored.slice(first, last).every(({ end }, at) => isSameTime(end, stored[first + at + 1].start))
  if (first < 0 || last < first || !unbroken) {
    const held = stored.slice(0, 12).map(spanText).join(', ') + (stored.length > 12 ? ' and more' : '')
    throw new InputError(
      `The frames of ${sinogram.name} do not add up to the time from ${spanText(span)}. It holds ${held}. Choose times at which they start and end.`,
    )
  }
  const parts = sinogram.frames!.slice(first, last + 1)
  const [{ timeBin, delayeds }] = parts
  return {
    ...parts[0],
    read: (onto) => added(parts, (part) => part.read(onto)),
    timeBin: timeBin && ((onto, bin) => added(parts, (part) => part.timeBin!(onto, bin))),
    delayeds: delayeds && ((onto) => added(parts, (part) => part.delayeds!(onto))),
  }
}

/** Whether a span's middle lies within another. */
export const holdsSpan = (outer: Span, { start, end }: Span): boolean =>
  (start + end) / 2 > outer.start && (start + end) / 2 < outer.end
