import { UsageError } from '../../base/errors'
import { sum } from '../../base/numbers'

const MAX_FRAMES = 500

const RUN = /^(\d+)x(\d*\.?\d+)(s|sec|min|h)?$/
const SECONDS: Partial<Record<string, number>> = { min: 60, h: 3600 }

/** The frames' lengths in seconds, from "6x10, 4x60, 2x5min". Each run needs its count, so that a decimal comma is refused. */
export function parseSchedule(text: string): number[] {
  const runs = text
    .toLowerCase()
    .replaceAll(/\s*[x×*]\s*/g, 'x')
    .replaceAll(/\s+(?=[a-z])/g, '')
    .split(/[\s,;+]+/)
    .filter(Boolean)
    .map((run) => RUN.exec(run) ?? [])
    .map(([, count, length, unit = 's']) => ({ count: Number(count), seconds: Number(length) * (SECONDS[unit] ?? 1) }))
  if (runs.length === 0 || !runs.every(({ count, seconds }) => count > 0 && seconds >= 0.1)) {
    throw new UsageError(
      `Write the frames like 6x10, 4x60, 1x5min: how many, times their length of at least 0.1 s. "${text.slice(0, 60)}" is not that.`,
    )
  }
  const total = sum(runs.map(({ count }) => count))
  if (total > MAX_FRAMES) throw new UsageError(`The schedule has ${total} frames, and ${MAX_FRAMES} is the most.`)
  return runs.flatMap(({ count, seconds }) => Array<number>(count).fill(seconds))
}
